// Cuts the separator tree into cells of a given size, for fragments and for HiTi.
#pragma once

#include "graph/local_graph.h"
#include "partition/separator_tree.h"

namespace roadnet {

// Each vertex's cell. They are numbered from 0, near ones together.
struct Cells {
  std::vector<uint32_t> of;
  uint32_t count = 0;

  static Cells singletons(Vertex vertices);
};

// Unites the `finer` cells into cells of about `limit` vertices at most; strictly so if they are singletons.
// Only the tree's nodes and order are used.
Cells cut_cells(const SeparatorTree& tree, const LocalGraph& graph, const Cells& finer, uint64_t limit);

}  // namespace roadnet
