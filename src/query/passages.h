// How a stop joins the graph that is searched, with turns or without.
#pragma once

#include "geo/places.h"
#include "turns/turn_graph.h"

namespace roadnet {

// A way between a stop and a vertex of the network's graph.
struct Passage {
  Endpoint endpoint;
  std::optional<Place> place{};  // of the stop, if the way runs along part of an edge
  double end = 0;                // of that edge, 0 or 1
  Vertex state = kNoVertex;      // with turns, that of a route that has come in this way
};

class Passages {
 public:
  // `states` is null without turns, and `avoided` is sorted.
  Passages(StateMap* states, std::span<const EdgeId> avoided) : states_(states), avoided_(avoided) {}

  // The ways out of a stop, or in the backward direction the ways into it.
  std::vector<Passage> of(const Stop& stop, Direction direction) const;

  // Also the ways out that are blocked before the end of their edge, and so cost infinity.
  std::vector<Passage> with_blocked(const Stop& stop, Direction direction) const;

  // The vertex of the roads that it is at, if any.
  static Vertex vertex_of(const Stop& stop);

 private:
  void add_at_junction(Vertex junction, Direction direction, std::vector<Passage>& passages) const;
  void add_along_edge(const Place& place, Direction direction, std::vector<Passage>& passages) const;

  StateMap* states_;
  std::span<const EdgeId> avoided_;
};

bool is_same_vertex(const Stop& a, const Stop& b);
Stretch stretch_of(Junctions& junctions, const Travel& travel);

// With turns, the way out of a stop for a route that has come in by `entry`.
Passage way_on(const Passage& entry);

// The cost from the start of a way out to a place that it passes; infinity if it does not.
Cost cost_along(const Passage& exit, const Place& place);

}  // namespace roadnet
