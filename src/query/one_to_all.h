// Distances between one vertex and all others.
#pragma once

#include "graph/tree.h"
#include "index/index_type.h"

namespace roadnet {

// Null if there is none.
const HierarchyType* current_hierarchy(Network& network);

// Calls visit(vertex, distance) for the vertices within `max_cost`, by Dijkstra's search. False, with none
// visited, if that would relax more than `most_work` arcs.
bool search_within(const StoredGraph& graph, Endpoints sources, Direction direction, Cost max_cost,
                   uint64_t most_work, const std::function<void(Vertex, Cost)>& visit);

// On the network's graph. Fills a clear table of one lane with the distances from the nearest source, at
// least for the vertices within `max_cost`.
void distances_within(Network& network, Endpoints sources, Direction direction, Cost max_cost,
                      DistanceTable& table);

// The shortest paths from, or to, a vertex of the roads: the last edge of each, or the first. `method` is
// auto, dijkstra or hierarchy.
void shortest_path_tree(Network& network, Method method, Vertex root, Direction direction, Cost max_cost,
                        const TreeSink& sink);

// With turns, a route to a vertex ends at one of several states, and a route from it starts at one.
struct StateOwner {
  Vertex vertex = kNoVertex;  // kNoVertex if the state serves none
  Cost extra = 0;             // to add to the state's distance
};

// For the distances of a sweep in that direction.
StateOwner owner_of(StateMap& states, Vertex state, Direction direction);

}  // namespace roadnet
