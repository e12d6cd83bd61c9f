#include "lines/segment_index.h"

#define BOOST_ALLOW_DEPRECATED_HEADERS  // Boost.Geometry 1.74 includes some itself
#include <boost/geometry/algorithms/disjoint.hpp>
#include <boost/geometry/geometries/box.hpp>
#include <boost/geometry/geometries/point.hpp>
#include <boost/geometry/index/rtree.hpp>
#include <boost/geometry/strategies/strategies.hpp>
#include <boost/iterator/function_output_iterator.hpp>

#include "base/monitor.h"

namespace roadnet {
namespace {

namespace geometry = boost::geometry;
using Corner = geometry::model::point<double, 2, geometry::cs::cartesian>;
using Box = geometry::model::box<Corner>;
using Run = std::pair<Box, size_t>;  // of segments of one line, from that point on

constexpr size_t kRunLength = 8;

// Lets the packing of the tree be cancelled.
template <class T>
struct InterruptibleAllocator {
  using value_type = T;

  InterruptibleAllocator() = default;
  template <class Other>
  InterruptibleAllocator(const InterruptibleAllocator<Other>& /*other*/) {
  }  // NOLINT(google-explicit-constructor)

  T* allocate(size_t count) {
    check_interrupts();
    return std::allocator<T>().allocate(count);
  }
  void deallocate(T* memory, size_t count) { std::allocator<T>().deallocate(memory, count); }
  bool operator==(const InterruptibleAllocator&) const = default;
};

struct Extent {
  Point low;
  Point high;

  Extent(Point a, Point b) : low(a), high(a) { add(b); }
  void add(Point point) {
    low = {std::min(low.x, point.x), std::min(low.y, point.y)};
    high = {std::max(high.x, point.x), std::max(high.y, point.y)};
  }
  bool meets(const Extent& other) const {
    return low.x <= other.high.x && other.low.x <= high.x && low.y <= other.high.y && other.low.y <= high.y;
  }
  Box box() const { return {{low.x, low.y}, {high.x, high.y}}; }
};

std::vector<Run> runs_of(const LineSet& lines) {
  std::vector<Run> runs;
  for (size_t i = 0; i < lines.points.size();) {
    check_interrupts_at(runs.size());
    const size_t first = i;
    Extent extent(lines.points[i].measured, lines.points[i].measured);
    while (!lines.is_last(i) && i - first < kRunLength) extent.add(lines.points[++i].measured);
    runs.emplace_back(extent.box(), first);
    if (lines.is_last(i)) ++i;
  }
  return runs;
}

}  // namespace

struct SegmentIndex::Tree {
  geometry::index::rtree<Run, geometry::index::linear<16>, geometry::index::indexable<Run>,
                         geometry::index::equal_to<Run>, InterruptibleAllocator<Run>>
      runs;
};

SegmentIndex::SegmentIndex(const LineSet& lines)
    : lines_(lines), tree_(new Tree{decltype(Tree::runs)(runs_of(lines))}) {}

SegmentIndex::~SegmentIndex() = default;

const std::vector<size_t>& SegmentIndex::near(Point corner, Point opposite, double reach) {
  check_interrupts();
  found_.clear();
  const Extent given(corner, opposite);
  const Point scale = lines_.ruler.scale_at(corner);
  const Point margin{1.01 * reach / scale.x, 1.01 * reach / scale.y};
  for (const double shift : {0, -360, 360}) {
    const Extent wanted({given.low.x - margin.x + shift, given.low.y - margin.y},
                        {given.high.x + margin.x + shift, given.high.y + margin.y});
    if (shift != 0 && (!lines_.ruler.on_globe || wanted.low.x > 180 || wanted.high.x < -180)) continue;
    tree_->runs.query(geometry::index::intersects(wanted.box()),
                      boost::make_function_output_iterator([&](const Run& run) {
                        for (size_t i = run.second; !lines_.is_last(i) && i - run.second < kRunLength; ++i) {
                          if (wanted.meets({lines_.points[i].measured, lines_.points[i + 1].measured}))
                            found_.push_back(i);
                        }
                      }));
  }
  sort_without_repeats(found_);
  return found_;
}

}  // namespace roadnet
