// Where alternatives may lead, found without an index.
#pragma once

#include "graph/dijkstra.h"

namespace roadnet {

// A route goes the shortest way to `tail`, along the edge if there is one, and the shortest way on from
// `head`.
struct Waypoint {
  Vertex tail;
  Vertex head;
  std::optional<PathStep> edge{};
};

// For routes within `max_cost`, the most promising first. Each of its two searches stops at `most_settled`
// vertices.
std::vector<Waypoint> plateau_waypoints(const StoredGraph& graph, Endpoints starts, Endpoints ends,
                                        Cost max_cost, size_t most_settled, size_t most_waypoints);

}  // namespace roadnet
