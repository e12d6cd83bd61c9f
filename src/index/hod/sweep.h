#pragma once

#include <memory>

#include "graph/distance_table.h"
#include "graph/lane_sweep.h"
#include "index/hod/format.h"

namespace roadnet::hod {

// Fills a clear table of one lane with the distances from the sources to every vertex: a forward and a core
// search, then one scan of the backward graph.
void sweep(const Stored& stored, Endpoints sources, Direction direction, DistanceTable& table);

// The same for many sources. It holds a table of all vertices.
std::unique_ptr<LaneSweep> lane_sweep(const Stored& stored, const GraphHeader& graph, Direction direction,
                                      size_t lanes);

// The same, scanning only the ranks above the targets.
void distance_matrix(const Stored& stored, const EndpointLists& sources, const EndpointLists& targets,
                     const RowSink& sink);

}  // namespace roadnet::hod
