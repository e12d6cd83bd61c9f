// The costs of the arcs between states, which follow from their turns and from the costs of the roads.
#pragma once

#include "graph/repricing.h"
#include "turns/turn_graph.h"

namespace roadnet {

void price_all_turns(const TurnGraph& graph, Repricing::Mode mode, GraphChanges& changes);
// Those at the junctions, which are sorted.
void price_turns_at(const TurnGraph& graph, std::span<const Vertex> junctions, GraphChanges& changes);

}  // namespace roadnet
