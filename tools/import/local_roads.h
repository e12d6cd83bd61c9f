#pragma once

#include "import/edges.h"

namespace roadnet::import {

// Opens an edge that is for local traffic only if it is then the only link between its ends. A route uses
// such an edge only to get to or from what lies behind it, so no route is through traffic. Returns how many
// stay closed.
uint64_t open_local_roads(Map& map, const Incidence& incidence, Mode mode);

}  // namespace roadnet::import
