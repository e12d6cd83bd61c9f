#include "import/movements.h"

#include <cmath>
#include <numbers>
#include <set>

namespace roadnet::import {
namespace {

// In degrees, with right positive. A turn to the side may be as sharp as a hairpin.
struct Turn {
  std::string_view name;
  double angle;
  double tolerance;
};
constexpr std::array<Turn, 4> kTurns{
    {{"_left_turn", -97, 82}, {"_right_turn", 97, 82}, {"_straight_on", 0, 45}, {"_u_turn", 180, 45}}};
// How much worse than the best the next movement must fit.
constexpr double kClearLead = 20;
constexpr double kNoFit = std::numeric_limits<double>::infinity();

// The compass direction in which an edge leaves one of its ends. None if it has no length.
std::optional<double> heading_from(const Map& map, NodeIndex end, const Edge& edge) {
  constexpr double kRadians = std::numbers::pi / 180;
  const auto nodes = map.nodes_of(edge);
  const osmium::Location start = map.locations[end];
  for (size_t i = 1; i < nodes.size(); ++i) {
    const osmium::Location next = map.locations[nodes[end == edge.source ? i : nodes.size() - 1 - i]];
    if (next == start) continue;
    const double east = std::remainder(next.lon() - start.lon(), 360) * std::cos(start.lat() * kRadians);
    return std::atan2(east, next.lat() - start.lat()) / kRadians;
  }
  return std::nullopt;
}

class Judge {
 public:
  Judge(const Map& map, Mode mode, std::string_view value) : map_(map), mode_(mode) {
    for (const Turn& turn : kTurns) {
      if (value.ends_with(turn.name)) turn_ = &turn;
    }
  }

  // Between two ways there is one turn of a kind, or it is not clear which is meant.
  std::vector<Movement> by_angle(const std::vector<Movement>& candidates) const {
    std::map<std::pair<uint32_t, uint32_t>, std::vector<Movement>> by_ways;
    for (const Movement& movement : candidates) {
      if (movement.exit) by_ways[{way_of(entry_of(movement)), way_of(*movement.exit)}].push_back(movement);
    }
    std::vector<Movement> meant;
    for (auto& [ways, rivals] : by_ways) {
      std::ranges::sort(rivals, {}, [&](const Movement& movement) { return misfit(movement); });
      if (!fits(rivals[0])) continue;
      if (rivals.size() > 1 && (fits(rivals[1]) || misfit(rivals[1]) < misfit(rivals[0]) + kClearLead))
        return {};
      meant.push_back(rivals[0]);
    }
    return meant;
  }

  // Whether each way at one side of the movements takes part with one edge only.
  bool has_one_edge_a_way(const std::vector<Movement>& movements, bool of_exits) const {
    std::set<EdgeIndex> edges;
    std::set<uint32_t> ways;
    for (const Movement& movement : movements) {
      const EdgeIndex edge = of_exits && movement.exit ? *movement.exit : entry_of(movement);
      edges.insert(edge);
      ways.insert(way_of(edge));
    }
    return edges.size() == ways.size();
  }

  bool fits(const Movement& movement) const {
    return turn_ != nullptr && misfit(movement) <= turn_->tolerance;
  }

  bool can_be_travelled(const Movement& movement) const {
    const Approach& approach = *movement.approach;
    for (size_t i = 0; i < approach.edges.size(); ++i) {
      if (!is_open(map_.edges[approach.edges[i]].other_end(approach.ends[i]), approach.edges[i]))
        return false;
    }
    return !movement.exit || is_open(approach.ends.back(), *movement.exit);
  }

 private:
  static EdgeIndex entry_of(const Movement& movement) { return movement.approach->edges.front(); }
  uint32_t way_of(EdgeIndex edge) const { return map_.edges[edge].way; }

  bool is_open(NodeIndex start, EdgeIndex index) const {
    const Edge& edge = map_.edges[index];
    return edge.leads_from(start, map_.ways[edge.way].passage[mode_].is_open_locally);
  }

  // How many degrees the movement is from the turn that the value names.
  double misfit(const Movement& movement) const {
    if (turn_ == nullptr || !movement.exit) return kNoFit;
    const auto back = heading_from(map_, movement.approach->ends.front(), map_.edges[entry_of(movement)]);
    const auto onward = heading_from(map_, movement.approach->ends.back(), map_.edges[*movement.exit]);
    return back && onward ? std::abs(std::remainder(*onward - *back + 180 - turn_->angle, 360)) : kNoFit;
  }

  const Map& map_;
  Mode mode_;
  const Turn* turn_ = nullptr;
};

}  // namespace

std::vector<Movement> movements_meant(const Map& map, Mode mode, const Restriction& restriction,
                                      std::string_view value, const std::vector<Movement>& candidates) {
  const bool names_one_of_each = restriction.from_ways.size() == 1 && restriction.to_ways.size() == 1;
  if (names_one_of_each && candidates.size() == 1) return candidates;

  const Judge judge(map, mode, value);
  std::vector<Movement> possible = candidates;
  std::erase_if(possible, [&](const Movement& movement) { return !judge.can_be_travelled(movement); });
  // These two are meant for many turns: all that lead into one road, or out of one.
  if (value == "no_entry" || value == "no_exit") {
    if (judge.has_one_edge_a_way(candidates, value == "no_entry")) return candidates;
    return judge.has_one_edge_a_way(possible, value == "no_entry") ? possible : std::vector<Movement>{};
  }
  // A sign may also repeat what a one-way street forbids anyway, so the angle goes first.
  if (names_one_of_each && possible.size() == 1 &&
      std::ranges::none_of(candidates, [&](const Movement& movement) { return judge.fits(movement); }))
    return possible;
  return judge.by_angle(possible);
}

}  // namespace roadnet::import
