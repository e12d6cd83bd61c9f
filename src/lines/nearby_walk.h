#pragma once

#include <map>
#include <queue>

#include "lines/line_set.h"

namespace roadnet {

// Walks along the lines from a point without leaving a circle round it, to find what is joined to it close
// by. A junction is known by any of its points, and a segment by its first.
class NearbyWalk {
 public:
  explicit NearbyWalk(const LineSet& lines);

  // Connections that are not yet written to the lines. The two points must be of different junctions.
  void join(size_t point, size_t other) { std::swap(next_at_junction_[point], next_at_junction_[other]); }
  void attach(size_t point, size_t segment);

  void start(size_t point, Location centre);
  // Goes on as far as a circle of this radius allows.
  void widen(double radius);
  // Goes on from a segment too, at the next call of `widen`.
  void enter(size_t segment);

  bool has_reached(size_t point) const { return is_reached_[point]; }
  bool has_entered(size_t segment) const { return is_entered_[segment]; }

 private:
  using Step = std::pair<double, size_t>;  // a point, after its distance from the centre

  void approach(size_t point);
  void reach(size_t point);

  const LineSet& lines_;
  std::vector<uint32_t> next_at_junction_;  // links the points of each junction in a ring
  std::multimap<size_t, size_t> segments_at_point_;
  std::multimap<size_t, size_t> points_on_segment_;

  Location centre_{};
  std::priority_queue<Step, std::vector<Step>, std::greater<>> ahead_;
  std::vector<bool> is_reached_;
  std::vector<bool> is_entered_;
  std::vector<size_t> marked_;
};

}  // namespace roadnet
