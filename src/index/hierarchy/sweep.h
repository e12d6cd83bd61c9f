#pragma once

#include "graph/distance_table.h"
#include "graph/search.h"
#include "index/hierarchy/format.h"

namespace roadnet::hierarchy {

// Fills a clear table with the distances from each source, in its lane, to every vertex: a walk up from each
// source, then one scan of the blocks from the top down.
void sweep(const Stored& stored, const EndpointLists& sources, Direction direction, DistanceTable& table);

}  // namespace roadnet::hierarchy
