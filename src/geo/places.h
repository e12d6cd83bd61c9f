// Routes and areas that start and end part-way along edges. An edge's cost is spread evenly over its length.
#pragma once

#include <array>
#include <optional>

#include "graph/stored_graph.h"

namespace roadnet {

// An edge as the stored graph has it, seen from one end.
struct StoredEdge {
  EdgeId id;
  Vertex source;
  Vertex target;
  Cost cost;
  Cost reverse_cost;
  Weighing weighing{};  // of those two

  static StoredEdge of(const StoredGraph& graph, Vertex source, const HalfEdge& half) {
    return {half.edge, source, half.other, half.out, half.in, graph.weighing()};
  }
  StoredEdge in_costs() const {
    return {id, source, target, weighing.cost_of(cost), weighing.cost_of(reverse_cost)};
  }
};

std::optional<StoredEdge> find_edge(const StoredGraph& graph, EdgeId id, VertexId source);

struct Place {
  StoredEdge edge;
  double fraction;  // from the edge's source
  // A route cannot go along the edge as far as these fractions.
  double blocked_below = -1;
  double blocked_above = 2;

  // Along the edge to another fraction, or in the backward direction from it.
  Cost cost_to(double other, Direction direction = Direction::kForward) const;
  // Its fraction along the same edge as seen from that one's source.
  double fraction_on(const StoredEdge& same) const {
    return same.source == edge.source ? fraction : 1 - fraction;
  }
};

// Part of an edge, travelled from one fraction to another.
struct Stretch {
  StoredEdge edge;
  double from;
  double to;
  Cost cost;
};

// Where a route starts, stops or ends: a vertex of the roads, or else one or more places at one spot. With
// neither it has no routes.
struct Stop {
  Vertex vertex = kNoVertex;
  std::vector<Place> places{};
};

// A point of the map, put on the roads.
struct Landing {
  Stop stop;          // with no places if no road is near
  double offset = 0;  // how far the point is from them
};

// If its nearest roads are a tiny island or a trap, a point has a second landing for the routes that need it.
struct MapPoint {
  Landing nearest;
  std::optional<Landing> off_island{};

  const Landing& landing(bool moved) const { return moved && off_island ? *off_island : nearest; }
};

// Which of its two points a route has moved off their islands.
struct Moves {
  bool start = false;
  bool end = false;
};

// The first for which `has_route`: none, then the shorter move, the longer, and both.
template <class HasRoute>
std::optional<Moves> least_moves(const MapPoint& start, const MapPoint& end, HasRoute has_route) {
  const auto length = [](const MapPoint& point) { return point.landing(true).offset - point.nearest.offset; };
  const bool start_first = length(start) <= length(end);
  for (const Moves moves :
       {Moves{}, {start_first, !start_first}, {!start_first, start_first}, {true, true}}) {
    if ((!moves.start || start.off_island) && (!moves.end || end.off_island) && has_route(moves))
      return moves;
  }
  return std::nullopt;
}

// What it costs to come to each end of an edge and enter it there.
struct EnteredEdge {
  StoredEdge edge;
  Cost at_source;
  Cost at_target;
  // With reluctance, the best route to a place need not be the quickest. Routes by the source then serve the
  // edge up to this fraction, and those by the target the rest.
  std::optional<double> meeting{};
  bool is_repeat = false;  // an earlier one has the same edge, for routes from another origin
};

// Every stretch within `max_cost`, with the cost at its furthest point, in order of that cost. The `origins`
// cost nothing, and their edges need not be among those entered.
std::vector<Stretch> stretches_within(std::span<const EnteredEdge> entered, std::vector<Place> origins,
                                      Direction direction, Cost max_cost);

}  // namespace roadnet
