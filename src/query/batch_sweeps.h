// The distances between each of many vertices and all others, for sums over them.
#pragma once

#include "graph/lane_sweep.h"
#include "index/network.h"

namespace roadnet {

// On the network's graph, by the hierarchy if that is current. It takes fewer lanes than `most_lanes` rather
// than more than `memory`.
std::unique_ptr<LaneSweep> lane_sweep(Network& network, Direction direction, size_t most_lanes,
                                      size_t memory);

// Takes a vertex's distances for the sources from `first_source` on, and may overwrite them.
using DistancesVisitor = std::function<void(size_t first_source, Vertex, std::span<Cost> distances)>;

struct SweepPlan {
  const char* phase;  // for progress
  Direction direction;
  Cost max_cost;
  size_t memory;
};

// On the roads. Each pair of a source and a vertex within `max_cost` comes once; other pairs may come too. It
// is fastest when the sources are sorted.
void sweep_in_batches(Network& network, std::span<const Vertex> sources, const SweepPlan& plan,
                      const DistancesVisitor& visit);

// Calls visit(vertex, id) for each vertex of the roads.
void for_each_road_vertex(Network& network, const std::function<void(Vertex, VertexId)>& visit);

}  // namespace roadnet
