// Every vertex's nearest facility.
#pragma once

#include <functional>
#include <span>

#include "index/network.h"

namespace roadnet {

// `facilities` are vertices of the roads, or kNoVertex. The direction is forward for routes that leave them.
// Visits each vertex within `max_cost` of one, with the place in the list of its nearest: its own if it has
// one, and otherwise the first of equals.
void catchments(Network& network, std::span<const Vertex> facilities, Direction direction, Cost max_cost,
                size_t memory, const std::function<void(VertexId, size_t facility, Cost)>& visit);

}  // namespace roadnet
