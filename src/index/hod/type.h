#pragma once

#include "index/hod/format.h"
#include "index/index_type.h"

namespace roadnet {

// Stores the graph anew from the edge table, and the hierarchy with it, all within the workspace. A variant
// has a whole hierarchy of its own, and for one only that is built.
void build_in_hod_order(WritableNetwork& network, hod::Reason reason);

const HierarchyType& hod_type();

}  // namespace roadnet
