// A junction moves as a whole, so nothing that was joined is parted. It moves at most once, onto an anchor
// that itself stays put, so a row of near ends cannot drag a point along. Ends are gathered first; those that
// are left then meet the lines that pass them by. Nothing is written to the lines until all is decided.
#include <cmath>
#include <numeric>

#include "base/monitor.h"
#include "lines/noding.h"
#include "lines/segment_index.h"

namespace roadnet {
namespace {

class Joiner {
 public:
  Joiner(LineSet& lines, double tolerance) : lines_(lines), tolerance_(tolerance), index_(lines) {
    for (size_t i = 0; i < lines.points.size(); ++i) {
      const Junction junction = lines.points[i].junction;
      if (junction == kNoJunction) continue;
      if (junction >= nodes_.size()) nodes_.resize(junction + 1);
      Node& node = nodes_[junction];
      node.place = lines.points[i];
      node.joins = junction;
      node.degree += lines.is_end(i) ? 1 : 2;
      if (lines.is_end(i)) node.end = i;
      if (!lines.is_end(i)) node.is_passed = true;
    }
  }

  void gather() {
    std::vector<Junction> order(nodes_.size());
    std::iota(order.begin(), order.end(), 0);
    for (const Junction junction : order) nodes_[junction].neighbours = ends_near(junction).size();
    std::erase_if(order, [&](Junction junction) { return nodes_[junction].neighbours == 0; });
    // The middle of three ends in a row can take both the others.
    interruptible_sort(order, [&](Junction a, Junction b) {
      return std::tie(nodes_[b].neighbours, nodes_[b].degree, a) <
             std::tie(nodes_[a].neighbours, nodes_[a].degree, b);
    });
    for (const Junction anchor : order) {
      if (nodes_[anchor].joins != anchor) continue;
      for (const Junction other : ends_near(anchor)) {
        if (nodes_[other].joins != other || nodes_[other].is_anchor) continue;
        nodes_[other].joins = anchor;
        nodes_[anchor].is_anchor = true;
      }
    }
  }

  void meet_lines() {
    for (Junction junction = 0; junction < nodes_.size(); ++junction) {
      Node& node = nodes_[junction];
      if (!node.end || node.joins != junction) continue;
      std::vector<Foot> feet = feet_near(junction);
      if (feet.empty()) continue;
      const Foot nearest = std::ranges::min(feet, {}, &Foot::distance);
      // A loose end moves onto the line. To any other junction the line bends.
      if (!node.is_anchor && !node.is_passed) {
        node.place = nearest.location;
        std::erase_if(feet,
                      [&](const Foot& foot) { return distance(foot.location, node.place) > tolerance_; });
      }
      for (const Foot& foot : feet)
        insertions_.push_back({foot.segment, foot.fraction, node.place, junction});
    }
  }

  void apply() {
    std::vector<Junction> numbers(nodes_.size());
    Junction next = 0;
    for (Junction junction = 0; junction < nodes_.size(); ++junction) {
      if (nodes_[junction].joins == junction) numbers[junction] = next++;
    }
    for (LinePoint& point : lines_.points) {
      if (point.junction == kNoJunction) continue;
      const Junction anchor = nodes_[point.junction].joins;
      const Location place = nodes_[anchor].place;
      const bool across_seam = lines_.ruler.on_globe && std::abs(place.measured.x - point.measured.x) > 180;
      point = {across_seam ? Location(point) : place, point.line, numbers[anchor]};
    }
    for (Insertion& insertion : insertions_) insertion.junction = numbers[insertion.junction];
    lines_.insert(std::move(insertions_));
  }

 private:
  struct Node {
    Location place{};
    Junction joins = kNoJunction;  // itself, or the anchor that it moves to
    uint32_t degree = 0;
    size_t neighbours = 0;
    std::optional<size_t> end;  // a point of it that ends a line
    bool is_passed = false;     // by a line that goes on
    bool is_anchor = false;
  };

  struct Foot {
    size_t segment;
    double fraction;
    Location location;
    double distance;
  };

  double distance(Location a, Location b) const { return lines_.ruler.distance(a.measured, b.measured); }
  const std::vector<size_t>& segments_near(Location place) {
    return index_.near(place.measured, place.measured, tolerance_);
  }

  std::vector<Junction> ends_near(Junction junction) {
    const Location place = nodes_[junction].place;
    std::vector<Junction> found;
    for (const size_t segment : segments_near(place)) {
      for (const size_t point : {segment, segment + 1}) {
        const LinePoint& end = lines_.points[point];
        if (lines_.is_end(point) && end.junction != junction && distance(place, end) <= tolerance_)
          found.push_back(end.junction);
      }
    }
    sort_without_repeats(found);
    return found;
  }

  // Whether the line reaches the junction from this segment without going far from it.
  bool leads_to(size_t segment, Junction junction) const {
    for (const bool forward : {false, true}) {
      for (size_t i = forward ? segment + 1 : segment;; forward ? ++i : --i) {
        const LinePoint& point = lines_.points[i];
        if (point.junction != kNoJunction && nodes_[point.junction].joins == junction) return true;
        if (lines_.is_end(i) || distance(point, nodes_[junction].place) > 2 * tolerance_) break;
      }
    }
    return false;
  }

  // The nearest place on each line that passes the junction by.
  std::vector<Foot> feet_near(Junction junction) {
    const Node& node = nodes_[junction];
    std::vector<Foot> feet;
    for (const size_t segment : segments_near(node.place)) {
      if (!node.end || lines_.level_at(segment) != lines_.level_at(*node.end) || leads_to(segment, junction))
        continue;
      const LinePoint& from = lines_.points[segment];
      const LinePoint& to = lines_.points[segment + 1];
      const double fraction = lines_.ruler.fraction_nearest(from.measured, to.measured, node.place.measured);
      const Location location = between(from, to, fraction, lines_.ruler);
      const Foot foot{segment, fraction, location, distance(node.place, location)};
      if (foot.distance > tolerance_ ||
          (lines_.ruler.on_globe && std::abs(location.measured.x - node.place.measured.x) > 180))
        continue;
      if (feet.empty() || lines_.points[feet.back().segment].line != from.line) feet.push_back(foot);
      if (foot.distance < feet.back().distance) feet.back() = foot;
    }
    return feet;
  }

  LineSet& lines_;
  double tolerance_;
  SegmentIndex index_;
  std::vector<Node> nodes_;  // by junction
  std::vector<Insertion> insertions_;
};

}  // namespace

void join_within(LineSet& lines, double tolerance, bool to_lines) {
  Joiner joiner(lines, tolerance);
  joiner.gather();
  if (to_lines) joiner.meet_lines();
  joiner.apply();
}

}  // namespace roadnet
