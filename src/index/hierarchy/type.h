#pragma once

#include "index/index_type.h"

namespace roadnet {

// The hierarchy in separator order.
const HierarchyType& hierarchy_type();

}  // namespace roadnet
