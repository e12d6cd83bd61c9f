#pragma once

#include "index/hierarchy/format.h"

namespace roadnet::hierarchy {

// Replaces all that `store` holds by a shape without costs. The graph is numbered as the tree is.
void build_shape(ChunkStore& store, const SeparatorTree& tree, const GraphHeader& graph);

}  // namespace roadnet::hierarchy
