#pragma once

#include <functional>

#include "query/router.h"

namespace roadnet {

struct Neighbour {
  Cost cost;
  size_t target;  // its index among the targets

  auto operator<=>(const Neighbour&) const = default;
};

// Hands over each source's k nearest of the distinct `targets`, nearest first, and equal ones in the order
// given.
void find_nearest(Network& network, std::span<const Vertex> sources, std::span<const Vertex> targets,
                  size_t k, Cost max_cost,
                  const std::function<void(size_t source, std::span<const Neighbour>)>& sink);

}  // namespace roadnet
