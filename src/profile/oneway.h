#pragma once

#include <cstdint>

#include "profile/mode.h"
#include "profile/tags.h"

namespace roadnet {

enum class OpenWays : uint8_t { kBoth, kForward, kBackward, kNeither };

inline bool is_open(OpenWays ways, Heading heading) {
  return ways == OpenWays::kBoth ||
         ways == (heading == Heading::kForward ? OpenWays::kForward : OpenWays::kBackward);
}

bool is_roundabout(const Tags& way);

// For general traffic: `oneway`, and what roundabouts and motorways imply. A reversible road is never sure to
// be open.
OpenWays tagged_ways(const Tags& way);

// With the mode's own exceptions, such as contraflow cycling, and the one-way rules that hold only at times.
OpenWays tagged_ways(const Tags& way, Mode mode);

}  // namespace roadnet
