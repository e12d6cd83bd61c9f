// What a network's turn rules do that their author may not want.
#pragma once

#include "turns/turn_graph.h"

namespace roadnet {

// For each rule that names an unknown edge, or edges that do not meet, its first edge.
std::vector<EdgeId> misfit_rules(const TurnGraph& turns);

// The open edges of the largest component that no legal route can both come to and go on from.
std::vector<EdgeId> edges_cut_off(const TurnGraph& turns);

}  // namespace roadnet
