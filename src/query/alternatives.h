// Routes that differ from the shortest, and that a driver might still choose.
#pragma once

#include "query/legs.h"

namespace roadnet {

inline constexpr uint32_t kMostAlternatives = 20;

struct AlternativeLimits {
  uint32_t count;  // with the best
  double max_stretch;
  double max_overlap;
};

struct Alternative {
  Leg leg;
  Cost cost;
  double overlap;  // the share of its cost on edges of those before it
};

// `best`, the shortest route between the stops, and then the others by cost.
std::vector<Alternative> find_alternatives(Network& network, Router& router, const Stop& from, const Stop& to,
                                           Leg best, AlternativeLimits limits);

}  // namespace roadnet
