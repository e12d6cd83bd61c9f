#pragma once

#include <map>

#include "import/edges.h"
#include "import/movements.h"

namespace roadnet::import {

struct TurnBans {
  // Each forbidden sequence of edges, with the restriction's value or "barrier".
  std::map<EdgePath, std::string> paths;
  uint64_t barriers = 0;
  uint64_t restrictions = 0;
  uint64_t restrictions_off_map = 0;  // a member is beyond the border, or closed to every profile
  uint64_t restrictions_malformed = 0;
  uint64_t restrictions_unclear = 0;
};

TurnBans turn_bans(const Map& map, const Incidence& incidence, Mode mode);

}  // namespace roadnet::import
