// Routes and areas that start and end part-way along edges. An edge's cost is spread evenly over its length.
#pragma once

#include <array>
#include <optional>

#include "graph/search.h"
#include "graph/stored_graph.h"

namespace roadnet {

// An edge as the stored graph has it, seen from one end.
struct StoredEdge {
  EdgeId id;
  Vertex source;
  Vertex target;
  Cost cost;
  Cost reverse_cost;
};

std::optional<StoredEdge> find_edge(const StoredGraph& graph, EdgeId id, VertexId source);

struct Place {
  StoredEdge edge;
  double fraction;  // from the edge's source

  // Along the edge to another fraction, or in the backward direction from it.
  Cost cost_to(double other, Direction direction = Direction::kForward) const;
};

// Part of an edge, travelled from one fraction to another.
struct Stretch {
  StoredEdge edge;
  double from;
  double to;
  Cost cost;
};

// A route is what it uses of its first edge, whole edges, and what it uses of its last.
struct Leg {
  std::optional<Stretch> first;
  Path path;
  std::optional<Stretch> last;
};

std::optional<Leg> find_leg(Search& search, const Place& start, const Place& end);

void place_matrix(Search& search, std::span<const std::optional<Place>> starts,
                  std::span<const std::optional<Place>> ends, const RowSink& sink);

// Every stretch within `max_cost` of the origin, with the cost at its furthest point, in order of that cost.
std::vector<Stretch> reached_stretches(const StoredGraph& graph, const Place& origin, Direction direction,
                                       Cost max_cost);

// Tells edges that a route can come to and go on from, from those of tiny islands and one-way traps.
class Connectivity {
 public:
  explicit Connectivity(const StoredGraph& graph);

  bool is_connected(const StoredEdge& edge) const;

 private:
  bool reaches_many(Vertex vertex, Direction direction) const;

  const StoredGraph& graph_;
  std::vector<uint32_t> components_;  // of a small network, in which "tiny" is relative to the largest
  uint32_t last_large_component_ = 0;
};

}  // namespace roadnet
