#pragma once

#include <cstdint>

namespace roadnet {

// The processes that a build may start.
struct Workers {
  unsigned count = 1;
  uint64_t memory = UINT64_MAX;  // for all of them together
};

}  // namespace roadnet
