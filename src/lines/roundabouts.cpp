#include "lines/roundabouts.h"

#include <cmath>
#include <map>
#include <numbers>

#include "base/monitor.h"

namespace roadnet {
namespace {

constexpr double kLongestRing = 500;      // metres
constexpr double kLeastRoundness = 0.88;  // area over that of a circle as long: a square has 0.79
constexpr size_t kMostArcs = 10;
constexpr size_t kMostSteps = 200;  // of the search from one arc

struct Arc {
  size_t first;
  size_t last;
  double length;
};

class RingSearch {
 public:
  explicit RingSearch(const LineSet& lines) : lines_(lines) {}

  void add(const Arc& arc) { arcs_.emplace(lines_.points[arc.first].junction, arc); }

  std::vector<uint32_t> run() {
    for (const auto& [start, arc] : arcs_) {
      check_interrupts();
      steps_ = 0;
      extend(arc, 0);
    }
    sort_without_repeats(found_);
    return found_;
  }

 private:
  void extend(const Arc& arc, double length) {
    length += arc.length;
    if (length > kLongestRing || ring_.size() == kMostArcs || ++steps_ > kMostSteps) return;
    ring_.push_back(arc);
    const Junction end = lines_.points[arc.last].junction;
    if (end != lines_.points[ring_[0].first].junction) {
      for (auto [next, last] = arcs_.equal_range(end); next != last; ++next) extend(next->second, length);
    } else if (4 * std::numbers::pi * area() >= kLeastRoundness * length * length) {
      for (const Arc& member : ring_) found_.push_back(lines_.points[member.first].line);
    }
    ring_.pop_back();
  }

  double area() const {
    const Point origin = lines_.points[ring_[0].first].measured;
    double twice = 0;
    for (const Arc& arc : ring_) {
      for (size_t i = arc.first; i < arc.last; ++i) {
        const Point a = lines_.ruler.offset(origin, lines_.points[i].measured);
        const Point b = lines_.ruler.offset(origin, lines_.points[i + 1].measured);
        twice += a.x * b.y - a.y * b.x;
      }
    }
    const Point scale = lines_.ruler.scale_at(origin);
    return std::abs(twice) / 2 * scale.x * scale.y;
  }

  const LineSet& lines_;
  std::multimap<Junction, Arc> arcs_;  // by their starts
  std::vector<Arc> ring_;
  std::vector<uint32_t> found_;
  size_t steps_ = 0;
};

}  // namespace

std::vector<uint32_t> lines_of_round_rings(const LineSet& lines,
                                           const std::function<bool(uint32_t)>& is_candidate) {
  RingSearch search(lines);
  for (size_t i = 0; i < lines.points.size(); ++i) {
    check_interrupts_at(i);
    Arc arc{i, i, 0};
    for (; !lines.is_last(i); arc.last = ++i)
      arc.length += lines.ruler.distance(lines.points[i].measured, lines.points[i + 1].measured);
    if (arc.length <= kLongestRing && is_candidate(lines.points[i].line)) search.add(arc);
  }
  return search.run();
}

}  // namespace roadnet
