#pragma once

#include "import/map.h"

namespace roadnet::import {

// Opens the edges for local traffic that no through route can use. Returns how many stay closed.
uint64_t open_local_roads(Map& map, Mode mode);

}  // namespace roadnet::import
