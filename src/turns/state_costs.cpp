#include "turns/state_costs.h"

#include "base/large_vector.h"
#include "graph/id_map.h"
#include "turns/variant_turns.h"

namespace roadnet {
namespace {

// The turns that a variant prices itself.
class TurnsByArc {
 public:
  TurnsByArc(const StoredGraph& states, std::vector<OwnTurn> turns) : turns_(std::move(turns)) {
    for (Vertex number = 0; number < turns_.size(); ++number) {
      check_interrupts_at(number);
      const Link& link = turns_[number].link;
      numbers_[arc_id(states.find(link.source), states.find(link.target))] = number;
    }
  }

  TurnCost of(const HalfLink& half) {
    const Vertex number = turns_.empty() ? kNoVertex : numbers_.find(half.edge);
    return number == kNoVertex ? half.turn : turns_[number].link.turn;
  }

 private:
  std::vector<OwnTurn> turns_;
  IdMap numbers_;
};

// `weight_of` gives that of a state's own edge. No arc leaves a closed state, or a search backwards would
// come to it.
template <class WeightOf>
auto pricing_by(const Pricing& pricing, TurnsByArc& turns, WeightOf weight_of) {
  return [&pricing, &turns, weight_of](Vertex, VertexId, const HalfLink& half, HalfCosts& costs) {
    const TurnCost given = turns.of(half);
    const Cost turn = given == TurnCost{} ? 0 : pricing.weigh(given);
    costs.out =
        weight_of(tail_of_arc(half.edge)) == kInfinity ? kInfinity : turn + weight_of(head_of_arc(half.edge));
  };
}

// Infinite for a state whose edge has gone.
LargeVector<Cost> weights_of_states(const TurnGraph& graph) {
  std::vector<uint32_t> first_half{0};
  std::vector<Cost> outwards;
  first_half.reserve(size_t{graph.roads.checked_size()} + 1);
  reserve_large(outwards, std::min<uint64_t>(2 * graph.roads.header.edge_count, 8 * first_half.capacity()));
  Group group(graph.roads.header);
  std::vector<HalfCosts> costs;
  for (uint32_t number = 0; number < graph.roads.header.group_count(); ++number) {
    check_interrupts();
    group.read(graph.roads, number);
    read_group_costs(graph.roads, number, group.halves.size(), costs);
    for (const uint32_t end : std::span(group.first).subspan(1)) first_half.push_back(outwards.size() + end);
    for (const HalfCosts half : costs) outwards.push_back(half.out);
  }

  LargeVector<Cost> weights(graph.states.checked_size(), kInfinity);
  GraphCursor states(graph.states);
  Junctions junctions(graph.roads);
  for (Vertex vertex = 0; vertex < weights.size(); ++vertex) {
    check_interrupts_at(vertex);
    const State state = State::of(states.id(vertex));
    if (state.tail >= first_half.size() - 1 ||
        state.slot >= first_half[state.tail + 1] - first_half[state.tail])
      continue;
    if (!state.backwards) {
      weights[vertex] = outwards[first_half[state.tail] + state.slot];
    } else if (states.has_edges(vertex)) {
      weights[vertex] = junctions.travel_of(state).cost;
    }
  }
  return weights;
}

// Every arc at a junction leads into one of these.
std::vector<Vertex> states_leaving(const TurnGraph& graph, std::span<const Vertex> junctions) {
  std::vector<Vertex> states;
  GraphCursor roads(graph.roads);
  const std::function<void(Vertex)> add = [&](Vertex state) { states.push_back(state); };
  for (const Vertex junction : junctions) {
    check_interrupts();
    roads.for_each_link(junction, [&](const HalfEdge& half, uint32_t slot) {
      for_each_stored_history(graph, {junction, slot}, add);
      if (half.other == junction) for_each_stored_history(graph, {junction, slot, true}, add);
    });
  }
  sort_without_repeats(states);
  return states;
}

}  // namespace

std::vector<Vertex> price_all_turns(const TurnGraph& base, const TurnGraph& graph, Repricing::Mode mode,
                                    GraphChanges& changes) {
  const LargeVector<Cost> weights = weights_of_states(graph);
  std::vector<OwnTurn> own = own_turns(base, graph);
  std::vector<Vertex> spare = junctions_with_spare_turns(own);
  TurnsByArc turns(graph.states, std::move(own));
  Repricing(graph.states, mode, changes).all(pricing_by(graph.states.pricing, turns, [&](Vertex state) {
    return weights[state];
  }));
  return spare;
}

void price_turns_at(const TurnGraph& base, const TurnGraph& graph, std::span<const Vertex> junctions,
                    GraphChanges& changes) {
  StateMap map(graph);
  std::vector<Vertex> states;
  for (const Vertex head : states_leaving(graph, junctions)) {
    states.push_back(head);
    map.states().for_each_link(head, [&](const HalfEdge& half, uint32_t) {
      if (head_of_arc(half.edge) == head) states.push_back(half.other);
    });
  }
  sort_without_repeats(states);
  IdMap numbers(2 * states.size());
  std::vector<Cost> weights;
  const auto weight_of = [&](Vertex state) {
    Vertex& number = numbers[state];
    if (number == kNoVertex) {
      number = static_cast<Vertex>(weights.size());
      weights.push_back(map.travel_at(state).cost);
    }
    return weights[number];
  };
  // Those states have arcs at their other ends too.
  std::vector<Vertex> around;
  if (graph.roads.costs != base.roads.costs) {
    for (const Vertex state : states) {
      if (!map.states().has_edges(state)) continue;
      const Travel travel = map.travel_at(state);
      around.insert(around.end(), {travel.state.tail, travel.head});
    }
    sort_without_repeats(around);
  }
  TurnsByArc turns(graph.states, own_turns(base, graph, around));
  Repricing(graph.states, Repricing::kUpdate, changes)
      .some(states, pricing_by(graph.states.pricing, turns, weight_of));
}

}  // namespace roadnet
