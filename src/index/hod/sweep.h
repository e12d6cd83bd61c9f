#pragma once

#include "graph/distance_table.h"
#include "graph/search.h"
#include "index/hod/format.h"

namespace roadnet::hod {

// Fills a clear table with the distances from each source, in its lane, to every vertex: a forward and a core
// search from each source, then one scan of the backward graph.
void sweep(const Stored& stored, const EndpointLists& sources, Direction direction, DistanceTable& table);

// The same, scanning only the ranks above the targets.
void distance_matrix(const Stored& stored, const EndpointLists& sources, const EndpointLists& targets,
                     const RowSink& sink);

}  // namespace roadnet::hod
