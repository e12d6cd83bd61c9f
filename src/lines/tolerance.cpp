// Ends are gathered first; those that are left then meet the lines that pass them by. In both steps the
// narrowest gaps close first, and a gap stays if the lines already lead round it close by. So a street that
// is drawn in pieces shorter than the tolerance is not joined to itself.
//
// A junction moves as a whole, so nothing that was joined is parted. A group of junctions moves onto one of
// them, its anchor, which is within the tolerance of where each was drawn, so a row of near ends cannot drag
// a point along. Nothing is written to the lines until all is decided.
#include <cmath>

#include "base/monitor.h"
#include "lines/nearby_walk.h"
#include "lines/noding.h"
#include "lines/segment_index.h"

namespace roadnet {
namespace {

// How far a way round a gap may stray, in widths of the gap. Roads that fork at over 15° then stay apart.
constexpr double kCloseBy = 4;

class Joiner {
 public:
  Joiner(LineSet& lines, double tolerance)
      : lines_(lines), tolerance_(tolerance), index_(lines), walk_(lines) {
    for (size_t i = 0; i < lines.points.size(); ++i) {
      check_interrupts_at(i);
      const Junction junction = lines.points[i].junction;
      if (junction == kNoJunction) continue;
      if (junction >= nodes_.size()) nodes_.resize(junction + 1);
      Node& node = nodes_[junction];
      node.place = lines.points[i];
      node.joins = node.next_in_group = junction;
      node.degree += lines.is_end(i) ? 1 : 2;
      if (lines.is_end(i) || !node.has_end) node.point = i;
      (lines.is_end(i) ? node.has_end : node.is_passed) = true;
    }
  }

  void gather() {
    std::vector<Junction> open;
    for (Junction junction = 0; junction < nodes_.size(); ++junction) {
      nodes_[junction].neighbours = ends_near(junction).size();
      if (nodes_[junction].neighbours > 0) open.push_back(junction);
    }
    while (!open.empty()) {
      std::vector<Gap> gaps;
      for (const Junction junction : open) {
        if (const auto gap = first_to_close(ends_near(junction))) gaps.push_back(*gap);
      }
      interruptible_sort(gaps);
      open.clear();
      for (const Gap& gap : gaps) {
        if (first_to_close({gap})) close(gap);
        open.push_back(gap.from);
      }
    }
  }

  void meet_lines() {
    std::vector<std::pair<double, Junction>> order;
    for (Junction junction = 0; junction < nodes_.size(); ++junction) {
      if (!nodes_[junction].has_end || nodes_[junction].joins != junction) continue;
      const std::vector<Foot> feet = feet_to_meet(junction);
      if (!feet.empty()) order.emplace_back(feet[0].distance, junction);
    }
    interruptible_sort(order);
    for (const auto& [width, junction] : order) {
      Node& node = nodes_[junction];
      std::vector<Foot> feet = feet_to_meet(junction);
      // A loose end moves onto the line. To any other junction the line bends.
      if (!feet.empty() && node.next_in_group == junction && !node.is_passed) {
        node.place = feet[0].location;
        std::erase_if(feet,
                      [&](const Foot& foot) { return distance(foot.location, node.place) > tolerance_; });
      }
      for (const Foot& foot : feet) {
        insertions_.push_back({foot.segment, foot.fraction, node.place, junction});
        walk_.attach(node.point, foot.segment);
      }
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
    Junction joins = kNoJunction;          // itself, or the anchor that it moves to
    Junction next_in_group = kNoJunction;  // links those with one anchor in a ring
    uint32_t degree = 0;
    size_t neighbours = 0;
    size_t point = 0;  // if it can be, one that ends a line
    bool has_end = false;
    bool is_passed = false;  // by a line that goes on
  };

  struct Gap {
    double width;
    Junction from;
    Junction to;

    auto operator<=>(const Gap&) const = default;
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

  // The nearest first.
  std::vector<Gap> ends_near(Junction junction) {
    const Location place = nodes_[junction].place;
    std::vector<Gap> found;
    for (const size_t segment : segments_near(place)) {
      for (const size_t point : {segment, segment + 1}) {
        const Junction end = lines_.points[point].junction;
        if (!lines_.is_end(point) || end == junction) continue;
        const double width = distance(place, nodes_[end].place);
        if (width <= tolerance_) found.push_back({width, junction, end});
      }
    }
    sort_without_repeats(found);
    return found;
  }

  bool can_move(Junction group, Junction anchor) const {
    if (!nodes_[group].has_end) return false;
    for (Junction member = nodes_[group].next_in_group;; member = nodes_[member].next_in_group) {
      check_interrupts();
      if (distance(nodes_[member].place, nodes_[anchor].place) > tolerance_) return false;
      if (member == group) return true;
    }
  }

  // The anchor that would stay and the one that would move. The middle of three ends in a row stays, as it
  // can take both the others.
  std::optional<std::pair<Junction, Junction>> way_to_close(const Gap& gap) const {
    Junction a = nodes_[gap.from].joins;
    Junction b = nodes_[gap.to].joins;
    if (std::tie(nodes_[a].neighbours, nodes_[a].degree, b) <
        std::tie(nodes_[b].neighbours, nodes_[b].degree, a))
      std::swap(a, b);
    if (can_move(b, a)) return std::pair(a, b);
    if (can_move(a, b)) return std::pair(b, a);
    return std::nullopt;
  }

  // Of gaps from one junction, by rising width.
  std::optional<Gap> first_to_close(const std::vector<Gap>& gaps) {
    if (gaps.empty()) return std::nullopt;
    walk_.start(nodes_[gaps[0].from].point, nodes_[gaps[0].from].place);
    for (const Gap& gap : gaps) {
      walk_.widen(kCloseBy * gap.width);
      if (!walk_.has_reached(nodes_[gap.to].point) && way_to_close(gap)) return gap;
    }
    return std::nullopt;
  }

  void close(const Gap& gap) {
    const auto way = way_to_close(gap);
    if (!way) return;
    const auto [anchor, moved] = *way;
    for (Junction member = moved; nodes_[member].joins != anchor; member = nodes_[member].next_in_group)
      nodes_[member].joins = anchor;
    std::swap(nodes_[anchor].next_in_group, nodes_[moved].next_in_group);
    walk_.join(nodes_[anchor].point, nodes_[moved].point);
  }

  // The nearest place on each segment of the junction's level, the nearest first.
  std::vector<Foot> feet_near(const Node& node) {
    std::vector<Foot> feet;
    for (const size_t segment : segments_near(node.place)) {
      if (lines_.level_at(segment) != lines_.level_at(node.point) || walk_.has_entered(segment)) continue;
      const LinePoint& from = lines_.points[segment];
      const LinePoint& to = lines_.points[segment + 1];
      const double fraction = lines_.ruler.fraction_nearest(from.measured, to.measured, node.place.measured);
      const Location location = between(from, to, fraction, lines_.ruler);
      const Foot foot{segment, fraction, location, distance(node.place, location)};
      const bool across_seam =
          lines_.ruler.on_globe && std::abs(location.measured.x - node.place.measured.x) > 180;
      if (foot.distance <= tolerance_ && !across_seam) feet.push_back(foot);
    }
    interruptible_sort(feet, [](const Foot& a, const Foot& b) {
      return std::tie(a.distance, a.segment) < std::tie(b.distance, b.segment);
    });
    return feet;
  }

  // At most one on each line that passes the junction by.
  std::vector<Foot> feet_to_meet(Junction junction) {
    const Node& node = nodes_[junction];
    walk_.start(node.point, node.place);
    std::vector<Foot> feet;
    for (const Foot& foot : feet_near(node)) {
      walk_.widen(kCloseBy * foot.distance);
      const auto is_on_same_line = [&](const Foot& taken) {
        return lines_.points[taken.segment].line == lines_.points[foot.segment].line;
      };
      if (walk_.has_entered(foot.segment) || std::ranges::any_of(feet, is_on_same_line)) continue;
      feet.push_back(foot);
      walk_.enter(foot.segment);
    }
    return feet;
  }

  LineSet& lines_;
  double tolerance_;
  SegmentIndex index_;
  NearbyWalk walk_;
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
