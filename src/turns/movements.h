// What the rules mean at one junction: which ways on are allowed, and at what cost.
//
// A rule of three or more edges needs a route to remember more than its last edge. Its history is the longest
// end of the route that is the start of such a rule, as in Aho and Corasick's automaton. Any rule that the
// next turn can complete begins within that history, so overlapping rules stay exact. The histories of an
// edge are numbered: 0 is the edge alone, and the others follow in sorted order.
#pragma once

#include "turns/rules.h"

namespace roadnet {

inline constexpr uint32_t kMostHistories = 1 << 20;

// One direction of an edge, into a junction or out of it.
struct Way {
  EdgeId edge;
  int64_t far_end;  // in any numbering that tells the junction's neighbours apart
  bool is_loop;
  bool backwards;  // only round a loop
  bool is_one_way;
};

// Back along the same edge, or along its twin in a table with a row for each direction.
inline bool is_u_turn(const Way& arrival, const Way& exit) {
  if (arrival.is_loop) return arrival.edge == exit.edge && arrival.backwards != exit.backwards;
  return arrival.edge == exit.edge ||
         (arrival.far_end == exit.far_end && arrival.is_one_way && exit.is_one_way);
}

struct Movement {
  Cost cost;  // infinite if it is forbidden
  Cost reluctance;
  uint32_t history;  // on the exit
};

class Movements {
 public:
  Movements(ChunkStore& store, const RulesHeader& header)
      : rules_(store, header), u_turn_cost_(header.u_turn_cost()) {}

  uint32_t history_count(EdgeId edge) { return 1 + static_cast<uint32_t>(long_histories(edge).size()); }

  // One for each of the junction's open `exits`. Valid until the next call.
  std::span<const Movement> from(VertexId junction, const Way& arrival, uint32_t history,
                                 std::span<const Way> exits);

 private:
  using History = std::span<const EdgeId>;

  std::span<const History> long_histories(EdgeId edge);
  Movement by_rules(VertexId junction, History history, EdgeId exit);

  RuleBook rules_;
  std::optional<Cost> u_turn_cost_;
  std::unordered_map<EdgeId, std::vector<History>> long_histories_;
  std::vector<Movement> found_;
};

}  // namespace roadnet
