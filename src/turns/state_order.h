// The separator order of the states, after Buchhold, Wagner, Zeitz and Zündorf. Cutting the graph of states
// itself is slow and finds poor separators. A cut through edges of the roads separates the states as well, so
// the edges are ordered, and each state takes the place of its edge.
#pragma once

#include "partition/separator_tree.h"
#include "turns/turn_graph.h"

namespace roadnet {

// The most turns that some edges allow.
class TurnCount {
 public:
  // `ids` are those of the vertices so far. An error if one has too many edges.
  void add(EdgeEnds ends, std::span<const VertexId> ids);
  uint64_t turns() const { return turns_; }

 private:
  std::vector<uint16_t> degrees_;
  uint64_t turns_ = 0;
};

uint64_t count_turns(const NumberedEdges& roads);
uint64_t count_turns(const StoredGraph& roads);

// How many directions of each edge are open.
std::vector<uint8_t> open_directions(std::span<const Edge> edges);

// The tree of the open edges, without borders; nothing if they have no small separators. It numbers the
// vertices of the roads to match, so that a route's edges lie on few pages. It does not read `roads.edges`.
std::optional<SeparatorTree> order_edges(NumberedEdges& roads, std::span<const uint8_t> directions,
                                         Workers workers);

// Stores the shape of the states in `store`, and sets graph.states. `around` has the numbers of each
// junction's edges by their slots. Returns the tree that the states are numbered by, or nothing if a node
// would be too wide. The tree has room for the forbidden turns too, so that lifting a ban only changes costs.
std::optional<SeparatorTree> store_states(ChunkStore& store, TurnGraph& graph, SeparatorTree of_edges,
                                          Grouped<uint32_t> around);

}  // namespace roadnet
