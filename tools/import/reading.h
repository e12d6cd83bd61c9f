#pragma once

#include <string>

#include "import/map.h"
#include "import/progress.h"

namespace roadnet::import {

// Reads the ways that one of the map's profiles can use, their nodes, and the restrictions. The file is read
// twice, so that no other node is kept, and its objects may come in any order.
void read_map(const std::string& path, Map& map, Progress& progress);

Limits limits_in(const Tags& way_or_node);

}  // namespace roadnet::import
