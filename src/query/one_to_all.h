// Distances between one vertex and all others.
#pragma once

#include "graph/tree.h"
#include "index/index_type.h"

namespace roadnet {

// Fills a clear table with each source's distances, in its lane, by the hierarchy if that is current.
void sweep(Network& network, const EndpointLists& sources, Direction direction, DistanceTable& table);

// The shortest paths from, or to, a root. `method` is auto, dijkstra or hierarchy.
void shortest_path_tree(Network& network, Method method, Vertex root, Direction direction, Cost max_cost,
                        const TreeSink& sink);

}  // namespace roadnet
