// Routes between stops, which may lie part-way along edges.
#pragma once

#include "query/passages.h"
#include "query/router.h"

namespace roadnet {

// What a route uses of its first edge, whole edges, and what it uses of its last.
struct Leg {
  std::optional<Stretch> first;
  Path path;
  std::optional<Stretch> last;
  Cost weight = 0;  // of all of it; its parts have costs
};

// From one whose parts have weights.
Leg in_costs(Leg leg, Weighing weighing);

// Nothing if it has no length.
std::optional<Stretch> part_of_edge(const Place& from, double to, Cost cost);
// From a path of the graph that is searched, which ends at `last`, and the passages at its two ends.
Leg leg_along(Router& router, const Passage& exit, Path path, Vertex last, const Passage& entry);
// Of a leg between vertices of the roads.
Path path_of(Network& network, Leg leg);

// The legs of the cheapest route through the stops in order. Where a leg has no route there is nothing, and
// the next starts afresh.
std::vector<std::optional<Leg>> find_legs(Router& router, std::span<const Stop> stops);

// The same through vertices of the roads. A leg with no route has an empty path.
void paths_via(Network& network, Router& router, std::span<const Vertex> vertices, const PathSink& sink);

}  // namespace roadnet
