#pragma once

#include <algorithm>
#include <cmath>

#include "base/types.h"

namespace roadnet {

// A lower bound in half the space.
inline float rounded_down(Cost cost) {
  if (cost == kInfinity) return std::numeric_limits<float>::infinity();
  const auto nearest = static_cast<float>(std::min<Cost>(cost, std::numeric_limits<float>::max()));
  return nearest > cost ? std::nextafter(nearest, 0.0F) : nearest;
}

}  // namespace roadnet
