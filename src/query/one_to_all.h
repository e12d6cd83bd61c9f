// Distances between one vertex and all others.
#pragma once

#include "graph/tree.h"
#include "index/index_type.h"

namespace roadnet {

// On the network's graph. Fills a clear table with each source's distances, in its lane, by the hierarchy if
// that is current.
void sweep(Network& network, const EndpointLists& sources, Direction direction, DistanceTable& table);

// The shortest paths from, or to, a vertex of the roads: the last edge of each, or the first. `method` is
// auto, dijkstra or hierarchy.
void shortest_path_tree(Network& network, Method method, Vertex root, Direction direction, Cost max_cost,
                        const TreeSink& sink);

// With turns, a route to a vertex ends at one of several states, and a route from it starts at one.
struct StateOwners {
  std::vector<Vertex> vertices;  // of each state; kNoVertex if it serves none
  std::vector<Cost> extras;      // to add to the state's distance

  // For the distances of a sweep in that direction.
  StateOwners(const TurnGraph& turns, Direction direction);

  // Adds the distances of the states to those of the vertices.
  void reduce(const DistanceTable& of_states, DistanceTable& of_vertices) const;
};

}  // namespace roadnet
