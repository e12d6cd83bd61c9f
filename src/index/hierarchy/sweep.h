#pragma once

#include "graph/distance_table.h"
#include "index/hierarchy/walk.h"

namespace roadnet::hierarchy {

// Walks from the sources to their roots, and calls use(visit, distances of its rows) at each node of each
// walk.
void walk_up(Walk& walk, Endpoints sources,
             const std::function<void(const Walk::Visit&, std::span<const Cost>)>& use);

// Fills a clear table of one lane with the distances from the sources to every vertex: a walk up, then one
// scan of the blocks from the top down.
void sweep(const Stored& stored, Endpoints sources, Direction direction, DistanceTable& table);

}  // namespace roadnet::hierarchy
