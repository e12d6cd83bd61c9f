#pragma once

#include <vector>

#include "base/types.h"

namespace roadnet {

// A closed direction costs infinity. In a graph, and in all that searches one, a cost is a weight: see
// graph/weighing.h.
struct Edge {
  EdgeId id;
  VertexId source;
  VertexId target;
  Cost cost;
  Cost reverse_cost;

  bool operator==(const Edge&) const = default;
};

// A row of the edge table, before it is weighed.
struct EdgeRow : Edge {
  Cost reluctance = 0;
  Cost reverse_reluctance = 0;
};

// What an arc between states has beside the edge that it leads into.
struct TurnCost {
  Cost cost = 0;  // infinite if it is forbidden
  Cost reluctance = 0;

  auto operator<=>(const TurnCost&) const = default;
};

// An edge or an arc as the shape of a graph has it.
struct Link {
  EdgeId id;
  VertexId source;
  VertexId target;
  TurnCost turn{};
};

// The two vertices that an edge joins.
struct EdgeEnds {
  Vertex source;
  Vertex target;
};

// The two ends of a query, or of the path that answers it.
struct VertexPair {
  Vertex source;
  Vertex target;

  bool operator==(const VertexPair&) const = default;
};

// An edge as one of its ends sees it. It keeps its slot in that vertex's list for as long as it exists, so
// indexes can point to it; a removed edge leaves the slot vacant.
#pragma pack(push, 4)
struct HalfEdge {
  EdgeId edge = 0;
  Cost out = kInfinity;
  Cost in = kInfinity;
  Vertex other = kNoVertex;

  bool vacant() const { return other == kNoVertex; }
  Cost cost(Direction direction) const { return direction == Direction::kForward ? out : in; }
  bool operator==(const HalfEdge&) const = default;
};
#pragma pack(pop)

// Calls visit(vertex, half_edge) for each end of an edge; a loop has one.
template <class Visit>
void for_each_half(const Edge& edge, EdgeEnds ends, Visit&& visit) {
  visit(ends.source, HalfEdge{edge.id, edge.cost, edge.reverse_cost, ends.target});
  if (ends.source != ends.target)
    visit(ends.target, HalfEdge{edge.id, edge.reverse_cost, edge.cost, ends.source});
}

// One edge of a path, and the vertex from which it is entered.
struct PathStep {
  VertexId from;
  EdgeId edge;
  Cost cost;
};

using Path = std::vector<PathStep>;

struct SearchCounters {
  uint64_t vertices_settled = 0;
  uint64_t arcs_relaxed = 0;

  // Of fragments
  uint64_t boundary_closed = 0;
  uint64_t sets_pruned = 0;
  uint64_t fragments_read = 0;
  uint64_t matrices_read = 0;
  // Of HiTi
  uint64_t rounds = 0;
  uint64_t bytes_sent = 0;
  uint64_t longest_chain = 0;

  // Adds the other's vertices and arcs.
  SearchCounters operator+(const SearchCounters& more) const {
    SearchCounters sum = *this;
    sum.vertices_settled += more.vertices_settled;
    sum.arcs_relaxed += more.arcs_relaxed;
    return sum;
  }
};

}  // namespace roadnet
