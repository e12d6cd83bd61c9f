#include "query/passages.h"

namespace roadnet {

Vertex Passages::vertex_of(const Stop& stop) {
  for (const Place& place : stop.places) {
    if (place.fraction == 0 || place.fraction == 1)
      return place.fraction == 0 ? place.edge.source : place.edge.target;
  }
  return stop.vertex;
}

void Passages::add_at_junction(Vertex junction, Direction direction, std::vector<Passage>& passages) const {
  std::vector<Endpoint> endpoints;
  states_->add_endpoints(junction, direction, avoided_, endpoints);
  for (const Endpoint endpoint : endpoints) {
    if (direction == Direction::kBackward) {
      passages.push_back({.endpoint = endpoint, .state = endpoint.vertex});
      continue;
    }
    const State state = states_->travel_at(endpoint.vertex).state;
    const HalfEdge half = states_->junctions().cursor().half_edge(junction, state.slot);
    const double start = state.backwards ? 1 : 0;
    passages.push_back(
        {endpoint, Place{StoredEdge::of(states_->graph().roads, junction, half), start}, 1 - start});
  }
}

// A state lies at the end of its edge. So a route to a place ends a state earlier, and pays for the turn and
// for part of the edge.
void Passages::add_along_edge(const Place& place, Direction direction, std::vector<Passage>& passages) const {
  const StoredEdge& edge = place.edge;
  for (const double start : {0, 1}) {
    const bool backwards = edge.source == edge.target && start == 1;
    for (const Travel& travel : states_->junctions().exits(start == 0 ? edge.source : edge.target)) {
      if (travel.edge != edge.id || travel.state.backwards != backwards) continue;
      if (direction == Direction::kForward) {
        passages.push_back({{states_->vertex_of(travel.state), place.cost_to(1 - start)}, place, 1 - start});
        continue;
      }
      const Cost part = place.cost_to(start, direction);
      if (part == kInfinity) continue;
      states_->for_each_history(travel.state, [&](Vertex state) {
        states_->states().for_each_edge(state, [&](const HalfEdge& half, uint32_t) {
          const Cost arc = half.other == state ? half.out : half.in;
          if (arc < kInfinity)
            passages.push_back({{half.other, std::max(arc - travel.cost, 0.0) + part}, place, start, state});
        });
      });
    }
  }
}

std::vector<Passage> Passages::of(const Stop& stop, Direction direction) const {
  std::vector<Passage> passages = with_blocked(stop, direction);
  std::erase_if(passages, [](const Passage& passage) { return passage.endpoint.cost == kInfinity; });
  return passages;
}

std::vector<Passage> Passages::with_blocked(const Stop& stop, Direction direction) const {
  std::vector<Passage> passages;
  if (states_ == nullptr) {
    if (stop.vertex != kNoVertex) passages.push_back({{stop.vertex}});
    for (const Place& place : stop.places) {
      for (const double end : {0, 1}) {
        const Cost cost = place.cost_to(end, direction);
        if (cost < kInfinity || direction == Direction::kForward)
          passages.push_back({{end == 0 ? place.edge.source : place.edge.target, cost}, place, end});
      }
    }
    return passages;
  }
  std::vector<Vertex> junctions;
  if (stop.vertex != kNoVertex) junctions.push_back(stop.vertex);
  for (const Place& place : stop.places) {
    const Vertex junction = vertex_of({kNoVertex, {place}});
    if (junction != kNoVertex) junctions.push_back(junction);
    // The clear part of an avoided edge can be left from a junction, though not by a search.
    const bool is_avoided =
        direction == Direction::kForward && std::ranges::binary_search(avoided_, place.edge.id);
    if (junction == kNoVertex || is_avoided) add_along_edge(place, direction, passages);
  }
  sort_without_repeats(junctions);
  for (const Vertex junction : junctions) add_at_junction(junction, direction, passages);
  return passages;
}

bool is_same_vertex(const Stop& a, const Stop& b) {
  return Passages::vertex_of(a) != kNoVertex && Passages::vertex_of(a) == Passages::vertex_of(b);
}

Stretch stretch_of(Junctions& junctions, const Travel& travel) {
  const HalfEdge half = junctions.cursor().half_edge(travel.state.tail, travel.state.slot);
  const double start = travel.state.backwards ? 1 : 0;
  return {{half.edge, travel.state.tail, half.other, half.out, half.in}, start, 1 - start, 0};
}

Passage way_on(const Passage& entry) {
  return {{entry.state, entry.place ? entry.place->cost_to(1 - entry.end) : 0}, entry.place, 1 - entry.end};
}

Cost cost_along(const Passage& exit, const Place& place) {
  if (!exit.place || exit.place->edge.id != place.edge.id) return kInfinity;
  const double fraction = place.fraction_on(exit.place->edge);
  const bool is_ahead = exit.end == 1 ? fraction >= exit.place->fraction : fraction <= exit.place->fraction;
  return is_ahead ? exit.place->cost_to(fraction) : kInfinity;
}

}  // namespace roadnet
