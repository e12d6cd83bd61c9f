// A road that a variant closes can make a dead end of the one before it, where a route may then turn round.
// So the shape of the states has each turn that the base or any variant allows, with the base's cost, and a
// variant prices the turns round its own closures itself.
#pragma once

#include "graph/changes.h"
#include "turns/turn_graph.h"

namespace roadnet {

struct OwnTurn {
  Link link;
  bool is_spare;  // only the variant allows it
};

// The turns at those junctions, or at all, that cost something else than in the base. None for the base.
std::vector<OwnTurn> own_turns(const TurnGraph& base, const TurnGraph& variant,
                               std::optional<std::span<const Vertex>> junctions = std::nullopt);

// Sorted.
std::vector<Vertex> junctions_with_spare_turns(std::span<const OwnTurn> turns);

// Lists all turns of the junctions again, and stores the differences. New arcs are closed until they are
// priced. The base comes first in a `family`.
GraphChanges reshape_states(std::span<TurnGraph> family, std::span<const Vertex> junctions);

}  // namespace roadnet
