// The costs of the arcs between states, which follow from their turns and from the costs of the roads.
#pragma once

#include "graph/repricing.h"
#include "turns/turn_graph.h"

namespace roadnet {

// `graph` is the base or one of its variants. Returns the sorted junctions at which it allows a turn that the
// base forbids.
std::vector<Vertex> price_all_turns(const TurnGraph& base, const TurnGraph& graph, Repricing::Mode mode,
                                    GraphChanges& changes);
// Those at the junctions, which are sorted.
void price_turns_at(const TurnGraph& base, const TurnGraph& graph, std::span<const Vertex> junctions,
                    GraphChanges& changes);

}  // namespace roadnet
