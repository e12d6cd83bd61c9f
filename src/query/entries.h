// From the weights at which a search enters edges to the costs that an area is made of.
#pragma once

#include <functional>

#include "geo/places.h"

namespace roadnet {

// Gives the weights of the edges that can be entered from some origins, each edge once.
using EntrySearch = std::function<std::vector<EnteredEdge>(std::span<Stop> origins)>;

// The edges, and those of the origins, then have costs. With reluctance each origin is searched from by
// itself, as the one with the best route to a place need not have the quickest.
std::vector<EnteredEdge> entries_in_costs(Weighing weighing, std::span<Stop> origins, Direction direction,
                                          Cost max_cost, const EntrySearch& search);

}  // namespace roadnet
