#include "geo/obstacle.h"

#define BOOST_ALLOW_DEPRECATED_HEADERS  // Boost.Geometry 1.74 includes some itself
#include <boost/geometry/algorithms/disjoint.hpp>
#include <boost/geometry/geometries/box.hpp>
#include <boost/geometry/geometries/point.hpp>
#include <boost/geometry/index/rtree.hpp>
#include <boost/geometry/strategies/strategies.hpp>
#include <boost/multiprecision/cpp_bin_float.hpp>
#include <cmath>
#include <set>

#include "base/monitor.h"

namespace roadnet {
namespace {

namespace geometry = boost::geometry;
using TreeBox = geometry::model::box<geometry::model::point<double, 2, geometry::cs::cartesian>>;
using Run = std::tuple<TreeBox, size_t, size_t>;  // of segments of a path, from that point on

constexpr size_t kRunLength = 8;

TreeBox tree_box(const Box& box) { return {{box.low.x, box.low.y}, {box.high.x, box.high.y}}; }
Box box_between(Point a, Point b) { return box_of(std::array{a, b}); }

// Positive if the point is to the left of the way from a to b, and 0 if it is in line.
int side(Point a, Point b, Point point) {
  const double left = (a.x - point.x) * (b.y - point.y);
  const double right = (a.y - point.y) * (b.x - point.x);
  if (std::abs(left - right) > 1e-15 * (std::abs(left) + std::abs(right))) return left > right ? 1 : -1;
  if (a == b) return 0;
  // Rounding or overflow may have decided. This holds the products of a map's coordinates exactly.
  using Wide = boost::multiprecision::cpp_bin_float_100;
  return ((Wide(a.x) - point.x) * (Wide(b.y) - point.y))
      .compare((Wide(a.y) - point.y) * (Wide(b.x) - point.x));
}

// For segments whose boxes meet. Either may be a point.
bool touch(Point a, Point b, Point c, Point d) {
  return side(a, b, c) * side(a, b, d) <= 0 && side(c, d, a) * side(c, d, b) <= 0;
}

// How far from a to b the segment from c to d, which touches that one, is first met.
double share_before(Point a, Point b, Point c, Point d) {
  if (a == b) return 0;
  const Point step{b.x - a.x, b.y - a.y};
  const auto along = [&](Point point) {
    return std::abs(step.x) > std::abs(step.y) ? (point.x - a.x) / step.x : (point.y - a.y) / step.y;
  };
  const auto across = [&](Point point) { return step.x * (point.y - a.y) - step.y * (point.x - a.x); };
  const bool is_in_line = side(a, b, c) == 0 && side(a, b, d) == 0;
  const double share = is_in_line ? std::min(along(c), along(d))
                                  : std::lerp(along(c), along(d), across(c) / (across(c) - across(d)));
  return share > 0 ? std::min(share, 1.0) : 0;
}

}  // namespace

struct Obstacle::Tree {
  geometry::index::rtree<Run, geometry::index::linear<16>> runs;
};

Obstacle::Obstacle(Figure figure) : has_polygons_(!figure.polygons.empty()) {
  for (Points& line : figure.lines) paths_.push_back({std::move(line), std::nullopt});
  for (size_t polygon = 0; polygon < figure.polygons.size(); ++polygon) {
    for (Points& ring : figure.polygons[polygon]) paths_.push_back({std::move(ring), polygon});
  }
  std::vector<Run> runs;
  for (size_t path = 0; path < paths_.size(); ++path) {
    Points& points = paths_[path].points;
    if (points.size() == 1 || (paths_[path].polygon && points.front() != points.back()))
      points.push_back(points.front());
    for (size_t first = 0; first + 1 < points.size(); first += kRunLength) {
      check_interrupts_at(runs.size());
      const Box box =
          box_of(std::span(points).subspan(first, std::min(kRunLength + 1, points.size() - first)));
      extent_ = joined(extent_, box);
      runs.emplace_back(tree_box(box), path, first);
    }
  }
  tree_ = std::make_unique<Tree>(Tree{decltype(Tree::runs)(runs)});
}

Obstacle::~Obstacle() = default;

template <class Test>
bool Obstacle::any_segment(const Box& box, Test test) const {
  if (!meet(box, extent_)) return false;
  check_interrupts();
  const auto& runs = tree_->runs;
  for (auto run = runs.qbegin(geometry::index::intersects(tree_box(box))); run != runs.qend(); ++run) {
    const Path& path = paths_[std::get<1>(*run)];
    const size_t first = std::get<2>(*run);
    for (size_t i = first; i < std::min(first + kRunLength, path.points.size() - 1); ++i) {
      const Point from = path.points[i];
      const Point to = path.points[i + 1];
      if (meet(box, box_between(from, to)) && test(path, from, to)) return true;
    }
  }
  return false;
}

// For a point on a ring, either answer may come.
bool Obstacle::surrounds(Point point) const {
  if (!has_polygons_ || !meet({point, point}, extent_)) return false;
  std::set<size_t> around;
  any_segment({point, {extent_.high.x, point.y}}, [&](const Path& path, Point from, Point to) {
    const bool crosses = (from.y > point.y) != (to.y > point.y) &&
                         (std::min(from.x, to.x) > point.x || (side(from, to, point) > 0) == (to.y > from.y));
    if (path.polygon && crosses && around.erase(*path.polygon) == 0) around.insert(*path.polygon);
    return false;
  });
  return !around.empty();
}

bool Obstacle::meets(const Box& box) const {
  const std::array corners = shared(box, extent_).corners();
  const auto passes_through = [&](const Path&, Point from, Point to) {
    int sides = 0;
    for (const Point corner : corners) sides += side(from, to, corner);
    return std::abs(sides) < 4;
  };
  return any_segment(box, passes_through) || surrounds(box.low);
}

bool Obstacle::meets(std::span<const Point> line) const {
  for (size_t i = line.size() > 1 ? 1 : 0; i < line.size(); ++i) {
    const Point a = line[i > 0 ? i - 1 : 0];
    const Point b = line[i];
    if (any_segment(box_between(a, b), [&](const Path&, Point c, Point d) { return touch(a, b, c, d); }))
      return true;
  }
  return surrounds(line.front());
}

std::optional<Point> Obstacle::first_contact(std::span<const Point> line) const {
  if (meets(line.first(1))) return line.front();
  for (size_t i = 1; i < line.size(); ++i) {
    const Point a = line[i - 1];
    const Point b = line[i];
    double share = kInfinity;
    any_segment(box_between(a, b), [&](const Path&, Point c, Point d) {
      if (touch(a, b, c, d)) share = std::min(share, share_before(a, b, c, d));
      return false;
    });
    if (share < kInfinity) return Point{std::lerp(a.x, b.x, share), std::lerp(a.y, b.y, share)};
  }
  return std::nullopt;
}

}  // namespace roadnet
