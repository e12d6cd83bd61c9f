#pragma once

#include <cstdint>
#include <span>
#include <vector>

namespace roadnet {

// An edge that is open to all, or in some direction to local traffic only, or both.
struct RoadLink {
  uint32_t source;
  uint32_t target;
  double length_m;
  bool is_public;
  bool is_local;
};

// Which links to open to local traffic: those that are then the only way between their ends. A route uses one
// only to get to or from what lies behind it, so no route is through traffic.
std::vector<bool> local_links_to_open(std::span<const RoadLink> links);

}  // namespace roadnet
