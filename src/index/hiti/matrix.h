// A matrix by one climb from each start and one to each end. The best route between two of them is found in
// some cell that holds both, where it comes for the last time into the child that holds the end. So it costs
// the least sum of what the two climbs found at the boundary of such a child.
#pragma once

#include "graph/search.h"
#include "index/hiti/spah.h"

namespace roadnet::hiti {

// Climbs from, or to, each list of endpoints.
using Climber = std::function<std::vector<Climb>(Direction, std::span<const Endpoints>)>;

// `blamed` raises the error if the climbs do not fit together.
void matrix_by_climbs(const EndpointLists& sources, const EndpointLists& targets, const Climber& climber,
                      const ChunkStore& blamed, const RowSink& sink);

}  // namespace roadnet::hiti
