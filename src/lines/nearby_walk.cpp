#include "lines/nearby_walk.h"

#include <numeric>

#include "base/monitor.h"

namespace roadnet {

NearbyWalk::NearbyWalk(const LineSet& lines)
    : lines_(lines),
      next_at_junction_(lines.points.size()),
      is_reached_(lines.points.size()),
      is_entered_(lines.points.size()) {
  std::iota(next_at_junction_.begin(), next_at_junction_.end(), 0);
  std::vector<std::optional<uint32_t>> first_points;  // by junction
  for (uint32_t i = 0; i < lines.points.size(); ++i) {
    check_interrupts_at(i);
    const Junction junction = lines.points[i].junction;
    if (junction == kNoJunction) continue;
    if (junction >= first_points.size()) first_points.resize(junction + 1);
    std::optional<uint32_t>& first = first_points[junction];
    if (first) join(*first, i);
    first = first.value_or(i);
  }
}

void NearbyWalk::attach(size_t point, size_t segment) {
  segments_at_point_.emplace(point, segment);
  points_on_segment_.emplace(segment, point);
}

void NearbyWalk::start(size_t point, Location centre) {
  for (const size_t marked : marked_) is_reached_[marked] = is_entered_[marked] = false;
  marked_.clear();
  ahead_ = {};
  centre_ = centre;
  reach(point);
}

void NearbyWalk::widen(double radius) {
  while (!ahead_.empty() && ahead_.top().first <= radius) {
    const size_t point = ahead_.top().second;
    ahead_.pop();
    reach(point);
  }
}

void NearbyWalk::enter(size_t segment) {
  if (is_entered_[segment]) return;
  is_entered_[segment] = true;
  marked_.push_back(segment);
  approach(segment);
  approach(segment + 1);
  for (auto [on, end] = points_on_segment_.equal_range(segment); on != end; ++on) approach(on->second);
}

void NearbyWalk::approach(size_t point) {
  if (!is_reached_[point])
    ahead_.emplace(lines_.ruler.distance(centre_.measured, lines_.points[point].measured), point);
}

void NearbyWalk::reach(size_t point) {
  for (; !is_reached_[point]; point = next_at_junction_[point]) {
    check_interrupts();
    is_reached_[point] = true;
    marked_.push_back(point);
    if (!lines_.is_first(point)) enter(point - 1);
    if (!lines_.is_last(point)) enter(point);
    for (auto [at, end] = segments_at_point_.equal_range(point); at != end; ++at) enter(at->second);
  }
}

}  // namespace roadnet
