// The roads within a cost of some stops.
#pragma once

#include "geo/places.h"
#include "index/network.h"

namespace roadnet {

// Each edge that can be entered within `max_cost` of the origins; see entries_in_costs. In the backward
// direction the costs are those of going on to an origin after leaving the edge at that end.
std::vector<EnteredEdge> entered_edges(Network& network, std::span<Stop> origins, Direction direction,
                                       Cost max_cost);

std::vector<Place> places_of(std::span<const Stop> stops);

}  // namespace roadnet
