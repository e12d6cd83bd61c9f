#pragma once

#include "index/environment.h"

namespace roadnet {

// Parts what releases before 0.3.0 stored into shapes and costs. Vertices, slots and stamps stay as they are,
// so every index that was current still is.
void part_shapes_from_costs(WritableNetwork& base);

}  // namespace roadnet
