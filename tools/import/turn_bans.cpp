// A restriction names ways; a turn table names edges. "no_" bans going on from an approach into the `to`
// ways. "only_" bans every other way of leaving it, at its end and on the way there. A barrier bans every
// turn at its node, so routes reach it from both sides and never pass.
#include "import/turn_bans.h"

#include <set>

#include "turns/rules.h"

namespace roadnet::import {
namespace {

class BanMaker {
 public:
  BanMaker(const Map& map, const Incidence& incidence, Mode mode)
      : map_(map), incidence_(incidence), mode_(mode) {}

  TurnBans make() && {
    for (const auto& [node, obstacle] : map_.obstacles) {
      if (obstacle.stops[mode_]) add_barrier(node);
    }
    for (const Restriction& restriction : map_.restrictions) add_restriction(restriction);
    add_u_turns();
    return std::move(bans_);
  }

 private:
  struct UTurn {
    EdgeIndex edge;
    NodeIndex node;
    std::string_view reason;
  };

  void add_barrier(NodeIndex node) {
    const auto edges = incidence_.at(node);
    if (edges.size() > 1) ++bans_.barriers;
    for (const EdgeIndex from : edges) {
      for (const EdgeIndex to : edges) {
        if (from != to) bans_.paths.emplace(EdgePath{from, to}, "barrier");
      }
    }
  }

  void add_restriction(const Restriction& restriction) {
    const auto values = restrictions_for(restriction.tags, mode_);
    if (values.empty()) return;
    const std::set<Approach> all_approaches = approaches(restriction);
    bool joins_up = false;
    bool is_taken = false;
    for (const std::string_view value : values) {
      const std::vector<Movement> candidates = movements(restriction, all_approaches, value);
      if (candidates.empty()) continue;
      const std::vector<Movement> meant = movements_meant(map_, mode_, restriction, value, candidates);
      for (const Movement& movement : meant) {
        if (value.starts_with("only_")) {
          ban_others(*movement.approach, meant, value);
        } else if (movement.exit) {
          ban(*movement.approach, movement.approach->edges.size(), *movement.exit, value);
        }
      }
      joins_up = true;
      is_taken = is_taken || !meant.empty();
    }
    ++(is_taken                  ? bans_.restrictions
       : joins_up                ? bans_.restrictions_unclear
       : is_off_map(restriction) ? bans_.restrictions_off_map
                                 : bans_.restrictions_malformed);
  }

  std::vector<Movement> movements(const Restriction& restriction, const std::set<Approach>& approaches,
                                  std::string_view value) const {
    std::vector<Movement> found;
    for (const Approach& approach : approaches) {
      for (const EdgeIndex exit : edges_of(restriction.to_ways, approach.ends.back()))
        found.push_back({&approach, exit});
    }
    // If the one legal way on is beyond the border, the others are still forbidden.
    if (found.empty() && value.starts_with("only_") && !are_whole(restriction.to_ways)) {
      for (const Approach& approach : approaches) found.push_back({&approach, std::nullopt});
    }
    return found;
  }

  void ban_others(const Approach& approach, const std::vector<Movement>& legal, std::string_view reason) {
    for (size_t length = 1; length <= approach.edges.size(); ++length) {
      for (const EdgeIndex exit : incidence_.at(approach.ends[length - 1])) {
        const auto is_this = [&](const Movement& movement) {
          return movement.approach == &approach && movement.exit == exit;
        };
        const bool is_legal = length < approach.edges.size() ? exit == approach.edges[length]
                                                             : std::ranges::any_of(legal, is_this);
        if (!is_legal) ban(approach, length, exit, reason);
      }
    }
  }

  // Bans `exit` after the first `length` edges of the approach.
  void ban(const Approach& approach, size_t length, EdgeIndex exit, std::string_view reason) {
    if (length == 1 && exit == approach.edges[0]) return u_turns_.push_back({exit, approach.ends[0], reason});
    EdgePath path(approach.edges.begin(), approach.edges.begin() + static_cast<std::ptrdiff_t>(length));
    path.push_back(exit);
    bans_.paths.emplace(std::move(path), reason);
  }

  // The ban on an edge and itself holds at both its ends. If the far end is a dead end, routes must still
  // turn there, and no ban is needed: a network allows no U-turn where another way leads on.
  void add_u_turns() {
    for (const UTurn& turn : u_turns_) {
      if (leads_on(turn.edge, map_.edges[turn.edge].other_end(turn.node)) ||
          !leads_on(turn.edge, turn.node)) {
        bans_.paths.emplace(EdgePath{turn.edge, turn.edge}, turn.reason);
      }
    }
  }

  bool leads_on(EdgeIndex from, NodeIndex node) const {
    return std::ranges::any_of(incidence_.at(node), [&](EdgeIndex to) {
      return to != from && map_.can_leave(node, map_.edges[to], mode_) && !bans_.paths.contains({from, to});
    });
  }

  EdgePath edges_of(const std::vector<OsmId>& ways, NodeIndex node) const {
    EdgePath found;
    for (const EdgeIndex edge : incidence_.at(node)) {
      if (std::ranges::count(ways, map_.ways[map_.edges[edge].way].id) > 0) found.push_back(edge);
    }
    return found;
  }

  std::set<Approach> approaches(const Restriction& restriction) const {
    std::vector<NodeIndex> starts;
    for (const OsmId id : restriction.via_ways) {
      if (!is_whole(id)) return {};
      const auto nodes = map_.nodes_of(*map_.find_way(id));
      starts.insert(starts.end(), {nodes.front(), nodes.back()});
    }
    if (starts.empty() && restriction.via_nodes.size() == 1) {
      if (const auto node = map_.find_node(restriction.via_nodes[0])) starts.push_back(*node);
    }
    std::set<Approach> found;
    for (const NodeIndex start : starts) {
      for (const EdgeIndex from : edges_of(restriction.from_ways, start)) {
        Approach approach{{from}, {start}};
        if (follow(restriction.via_ways, approach)) found.insert(std::move(approach));
      }
    }
    return found;
  }

  // Extends the approach along all the ways, which may be listed in any order.
  bool follow(std::vector<OsmId> ways, Approach& approach) const {
    while (!ways.empty()) {
      const auto next = std::ranges::find_if(ways, [&](OsmId id) {
        const auto nodes = map_.nodes_of(*map_.find_way(id));
        return nodes.front() == approach.ends.back() || nodes.back() == approach.ends.back();
      });
      if (next == ways.end()) return false;
      const Way& way = *map_.find_way(*next);
      const bool is_forward = map_.nodes_of(way).front() == approach.ends.back();
      for (uint32_t i = 0; i < way.edge_count; ++i) {
        approach.edges.push_back(way.first_edge + (is_forward ? i : way.edge_count - 1 - i));
        approach.ends.push_back(map_.edges[approach.edges.back()].other_end(approach.ends.back()));
      }
      ways.erase(next);
    }
    return approach.edges.size() < kMostRuleEdges;
  }

  bool is_whole(OsmId id) const {
    const Way* way = map_.find_way(id);
    return way != nullptr && !way->is_cut;
  }

  bool are_whole(const std::vector<OsmId>& ways) const {
    return std::ranges::all_of(ways, [&](OsmId id) { return is_whole(id); });
  }

  bool is_off_map(const Restriction& restriction) const {
    return !are_whole(restriction.from_ways) || !are_whole(restriction.via_ways) ||
           !are_whole(restriction.to_ways);
  }

  const Map& map_;
  const Incidence& incidence_;
  Mode mode_;
  TurnBans bans_;
  std::vector<UTurn> u_turns_;
};

}  // namespace

TurnBans turn_bans(const Map& map, const Incidence& incidence, Mode mode) {
  return BanMaker(map, incidence, mode).make();
}

}  // namespace roadnet::import
