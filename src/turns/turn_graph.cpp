#include "turns/turn_graph.h"

namespace roadnet {

void throw_too_many_edges(VertexId junction) {
  throw Error(sqlstate::kLimitExceeded, concat("vertex ", junction, " has too many edges for turns"),
              "Create the network without turns and u_turn_cost.",
              concat("The limit is ", kMostJunctionEdges, "."));
}

std::span<const Travel> Junctions::exits(Vertex junction) {
  exits_.clear();
  cursor_.for_each_edge(junction, [&](const HalfEdge& half, uint32_t slot) {
    if (slot >= kMostJunctionEdges) throw_too_many_edges(cursor_.id(junction));
    if (half.out < kInfinity)
      exits_.push_back({{junction, slot}, half.other, half.edge, half.out, half.in == kInfinity});
    if (half.other == junction && half.in < kInfinity)
      exits_.push_back({{junction, slot, true}, junction, half.edge, half.in, half.out == kInfinity});
  });
  return exits_;
}

std::span<const Travel> Junctions::arrivals(Vertex junction) {
  arrivals_.clear();
  cursor_.for_each_edge(junction, [&](const HalfEdge& half, uint32_t slot) {
    const bool is_loop = half.other == junction;
    if (is_loop && half.out < kInfinity)
      arrivals_.push_back({{junction, slot}, junction, half.edge, half.out, half.in == kInfinity});
    if (half.in == kInfinity) return;
    std::optional<uint32_t> far_slot;
    neighbours_.for_each_link(half.other, [&](const HalfEdge& far, uint32_t at) {
      if (far.edge == half.edge) far_slot = at;
      return !far_slot;
    });
    if (!far_slot) roads_.store->damaged("The two ends of an edge disagree.");
    arrivals_.push_back(
        {{half.other, *far_slot, is_loop}, junction, half.edge, half.in, half.out == kInfinity});
  });
  return arrivals_;
}

Travel Junctions::travel_of(State state) {
  const HalfEdge half = cursor_.half_edge(state.tail, state.slot);
  return {state, half.other, half.edge, state.backwards ? half.in : half.out,
          std::max(half.in, half.out) == kInfinity};
}

// An entry outlives its edge, so it is only where to look.
std::optional<EdgeEnds> TurnGraph::ends_of(EdgeId edge) const {
  const std::optional<DictionaryEntry> entry = look_up(*rules, edge_dictionary(), edge);
  std::optional<EdgeEnds> ends;
  if (!entry) return ends;
  GraphCursor(roads).for_each_link(entry->vertex, [&](const HalfEdge& half, uint32_t) {
    if (half.edge == edge) ends = EdgeEnds{entry->vertex, half.other};
  });
  return ends;
}

Vertex StateMap::vertex_of(State state) const {
  const Vertex vertex = graph_.states.find(state.id());
  graph_.states.store->require(vertex != kNoVertex, "An open edge has no state.");
  return vertex;
}

bool for_each_stored_history(const TurnGraph& graph, State state, const std::function<void(Vertex)>& visit) {
  const uint32_t most = graph.header.long_rules == 0 ? 1 : kMostHistories;
  for (state.history = 0; state.history < most; ++state.history) {
    const Vertex vertex = graph.states.find(state.id());
    if (vertex == kNoVertex) break;
    visit(vertex);
  }
  return state.history > 0;
}

void StateMap::for_each_history(State state, const std::function<void(Vertex)>& visit) const {
  graph_.states.store->require(for_each_stored_history(graph_, state, visit), "An open edge has no state.");
}

void StateMap::add_endpoints(Vertex junction, Direction direction, std::span<const EdgeId> avoided,
                             std::vector<Endpoint>& endpoints) {
  const bool leaves = direction == Direction::kForward;
  const std::span<const Travel> travels = leaves ? junctions_.exits(junction) : junctions_.arrivals(junction);
  for (const Travel& travel : travels)
    prefetch_look_up(*graph_.states.store, graph_.states.header, travel.state.id());
  for (const Travel& travel : travels) {
    if (std::ranges::binary_search(avoided, travel.edge)) continue;
    if (leaves) {
      endpoints.push_back({vertex_of(travel.state), travel.cost});
    } else {
      for_each_history(travel.state, [&](Vertex state) { endpoints.push_back({state}); });
    }
  }
}

std::vector<EdgeId> StateMap::arcs_into(std::span<const EdgeId> edges) {
  std::vector<EdgeId> arcs;
  const auto add_arcs_into = [&](Vertex state) {
    states_.for_each_link(state, [&](const HalfEdge& half, uint32_t) {
      if (head_of_arc(half.edge) == state) arcs.push_back(EdgeId{half.edge});
    });
  };
  for (const EdgeId edge : edges) {
    check_interrupts();
    const std::optional<EdgeEnds> ends = graph_.ends_of(edge);
    if (!ends) continue;
    for (const Vertex tail : {ends->source, ends->target}) {
      for (const Travel& travel : junctions_.exits(tail)) {
        if (travel.edge == edge) for_each_history(travel.state, add_arcs_into);
      }
    }
  }
  sort_without_repeats(arcs);
  return arcs;
}

PathStep StateMap::step_along(State state, std::optional<Cost> cost) {
  GraphCursor& roads = junctions_.cursor();
  if (cost) return {roads.id(state.tail), roads.link(state.tail, state.slot).edge, *cost};
  const Travel travel = junctions_.travel_of(state);
  return {roads.id(state.tail), travel.edge, travel.cost};
}

void StateMap::to_roads(Path& path, Vertex last) {
  uint32_t group = UINT32_MAX;
  for (const PathStep& step : path) {
    const uint32_t next = graph_.roads.header.group_of(State::of(step.from).tail);
    if (std::exchange(group, next) != next) graph_.roads.prefetch_heads(next);
  }
  for (size_t i = 0; i < path.size(); ++i) {
    check_interrupts_at(i);
    path[i] = step_along(State::of(i + 1 < path.size() ? path[i + 1].from : states_.id(last)), path[i].cost);
  }
}

}  // namespace roadnet
