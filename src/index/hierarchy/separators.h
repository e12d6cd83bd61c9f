#pragma once

#include "index/hierarchy/walk.h"

namespace roadnet::hierarchy {

// The vertices of the separators above both the starts and the ends, each with the cost of some route by way
// of it, where that is at most `max_cost`. It uses up what the two walks held.
std::vector<Endpoint> separator_vertices(Walk& forward, Walk& backward, Endpoints starts, Endpoints ends,
                                         Cost max_cost);

}  // namespace roadnet::hierarchy
