#include "query/turn_problems.h"

#include "graph/components.h"
#include "turns/expansion.h"

namespace roadnet {

std::vector<EdgeId> misfit_rules(const TurnGraph& turns) {
  std::vector<EdgeId> edges;
  RuleBook(*turns.rules, turns.header).for_each([&](const TurnRule& rule) {
    if (!fits_the_roads(rule, turns)) edges.push_back(rule.path.front());
  });
  return edges;
}

std::vector<EdgeId> edges_cut_off(const TurnGraph& turns) {
  const std::vector<uint32_t> of_roads = strong_components(turns.roads);
  const std::vector<uint32_t> of_states = strong_components(turns.states);
  StateMap states(turns);
  std::vector<EdgeId> open;
  std::vector<EdgeId> usable;
  for (Vertex state = 0; state < of_states.size(); ++state) {
    check_interrupts_at(state);
    if (of_states[state] == 0) continue;
    const Travel travel = states.travel_at(state);
    if (of_roads[travel.state.tail] == 1 && of_roads[travel.head] == 1) open.push_back(travel.edge);
    if (of_states[state] == 1) usable.push_back(travel.edge);
  }
  sort_without_repeats(open);
  sort_without_repeats(usable);
  std::vector<EdgeId> cut_off;
  std::ranges::set_difference(open, usable, std::back_inserter(cut_off));
  return cut_off;
}

}  // namespace roadnet
