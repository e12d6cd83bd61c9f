// The separator order of the states, after Buchhold, Wagner, Zeitz and Zündorf. Cutting the graph of states
// itself is slow and finds poor separators. A cut through edges of the roads separates the states as well, so
// the edges are ordered, and each state takes the place of its edge.
#pragma once

#include "partition/separator_tree.h"
#include "turns/turn_graph.h"

namespace roadnet {

// The most turns that the edges allow. An error if a vertex has too many edges.
uint64_t count_turns(const NumberedEdges& roads);
uint64_t count_turns(const StoredGraph& roads);

// The ids of the edges, in order of elimination; nothing if they have no small separators. It numbers the
// vertices to match, so that a route's edges lie on few pages.
std::optional<std::vector<EdgeId>> order_edges(NumberedEdges& roads, unsigned workers);

struct OrderedStates {
  NumberedEdges arcs;
  SeparatorTree tree;  // which they are numbered by
};

// The tree has room for the forbidden turns too, so that lifting a ban only changes costs.
std::optional<OrderedStates> order_states(const TurnGraph& graph, std::span<const EdgeId> edge_order);

}  // namespace roadnet
