#pragma once

#include "graph/graph_editor.h"
#include "partition/separator_tree.h"

namespace roadnet::hierarchy {

// Replaces all that `store` holds. The graph is saved, and numbered as the tree is. For a graph of arcs
// the tree has directed borders.
void build(ChunkStore& store, const SeparatorTree& tree, GraphEditor& graph);

}  // namespace roadnet::hierarchy
