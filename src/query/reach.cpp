#include "query/reach.h"

#include "graph/dijkstra.h"
#include "graph/id_map.h"
#include "query/entries.h"
#include "query/one_to_all.h"
#include "query/passages.h"

namespace roadnet {
namespace {

Cost settled_cost(Dijkstra& search, Vertex vertex) {
  const Dijkstra::Label& label = search.label(vertex);
  return label.settled ? label.distance : kInfinity;
}

std::vector<Vertex> in_page_order(std::vector<Vertex> vertices, const StoredGraph& graph) {
  if (vertices.size() < graph.header.vertex_slots / 16) {
    interruptible_sort(vertices);
    return vertices;
  }
  std::vector<bool> is_listed(graph.header.vertex_slots);
  for (const Vertex vertex : vertices) is_listed[vertex] = true;
  vertices.clear();
  for (Vertex vertex = 0; vertex < is_listed.size(); ++vertex) {
    if (is_listed[vertex]) vertices.push_back(vertex);
  }
  return vertices;
}

std::vector<EnteredEdge> edges_at_vertices(Dijkstra& search, const StoredGraph& graph,
                                           std::span<const Vertex> settled) {
  std::vector<EnteredEdge> entered;
  for (const Vertex vertex : settled) {
    check_interrupts_at(vertex);
    const Cost own = settled_cost(search, vertex);
    search.cursor().for_each_edge(vertex, [&](const HalfEdge& half, uint32_t) {
      const Cost far = settled_cost(search, half.other);
      if (half.other >= vertex || far == kInfinity)
        entered.push_back({StoredEdge::of(graph, vertex, half), own, far});
    });
  }
  return entered;
}

// A state's own distance is that of the end of its edge.
Cost cost_of_entering(Dijkstra& search, Vertex state, Cost edge_cost, bool is_partial_start) {
  if (!is_partial_start) return std::max(search.label(state).distance - edge_cost, 0.0);
  Cost least = kInfinity;
  search.cursor().for_each_edge(state, [&](const HalfEdge& half, uint32_t) {
    const Cost arc = half.other == state ? half.out : half.in;
    least = std::min(least, settled_cost(search, half.other) + std::max(arc - edge_cost, 0.0));
  });
  return least;
}

std::vector<EnteredEdge> edges_of_states(Dijkstra& search, StateMap& states, Direction direction,
                                         std::span<const Vertex> partial_starts, Cost max_cost) {
  std::vector<EnteredEdge> entered;
  const std::vector<Vertex> reached = in_page_order(search.reached(), states.graph().states);
  IdMap numbers(reached.size() * 2 / 3);
  entered.reserve(reached.size() * 2 / 3);
  uint32_t group = UINT32_MAX;
  for (const Vertex state : reached) {
    check_interrupts_at(state);
    const StoredGraph& graph = states.graph().states;
    if (const uint32_t own = graph.header.group_of(state); std::exchange(group, own) != own)
      graph.prefetch_heads(own + 1);
    const Travel travel = states.travel_at(state);
    const bool leaves = direction == Direction::kForward;
    // A route that starts on an edge has no history.
    if (!leaves && travel.state.history != 0) continue;
    const Cost cost = leaves ? cost_of_entering(search, state, travel.cost,
                                                std::ranges::binary_search(partial_starts, state))
                             : settled_cost(search, state);
    if (cost > max_cost || cost == kInfinity) continue;
    Vertex& number = numbers[travel.edge];
    if (number == kNoVertex) {
      number = static_cast<Vertex>(entered.size());
      const HalfEdge half = states.junctions().cursor().half_edge(travel.state.tail, travel.state.slot);
      entered.push_back(
          {StoredEdge::of(states.graph().roads, travel.state.tail, half), kInfinity, kInfinity});
    }
    EnteredEdge& edge = entered[number];
    const bool from_source = edge.edge.source == travel.state.tail && !travel.state.backwards;
    Cost& known = from_source == leaves ? edge.at_source : edge.at_target;
    known = std::min(known, cost);
  }
  return entered;
}

std::vector<EnteredEdge> entered_weights(Network& network, std::span<const Stop> origins, Direction direction,
                                         Cost max_cost) {
  std::optional<StateMap> states;
  if (network.turns() != nullptr) states.emplace(*network.turns());
  const Passages passages(states ? &*states : nullptr, {});
  LimitedSearch search(network, direction, max_cost);
  std::vector<Vertex> partial_starts;
  for (const Stop& origin : origins) {
    check_interrupts();
    for (const Passage& passage : passages.of(origin, direction)) {
      search.start_at(passage.endpoint.vertex, passage.endpoint.cost);
      const bool is_partial = passage.place && passage.place->fraction != 1 - passage.end;
      if (is_partial) partial_starts.push_back(passage.endpoint.vertex);
    }
  }
  std::vector<Vertex> settled;
  for (Vertex next = search.settle(); next != kNoVertex; next = search.settle()) settled.push_back(next);
  if (!states)
    return edges_at_vertices(search, network.graph(), in_page_order(std::move(settled), network.graph()));
  sort_without_repeats(partial_starts);
  return edges_of_states(search, *states, direction, partial_starts, max_weight_for(network, max_cost));
}

}  // namespace

std::vector<EnteredEdge> entered_edges(Network& network, std::span<Stop> origins, Direction direction,
                                       Cost max_cost) {
  return entries_in_costs(network.weighing(), origins, direction, max_cost, [&](std::span<Stop> some) {
    return entered_weights(network, some, direction, max_cost);
  });
}

std::vector<Place> places_of(std::span<const Stop> stops) {
  std::vector<Place> places;
  for (const Stop& stop : stops) places.insert(places.end(), stop.places.begin(), stop.places.end());
  return places;
}

}  // namespace roadnet
