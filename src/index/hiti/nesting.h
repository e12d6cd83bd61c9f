// Which cell each vertex lies in, and each cell.
#pragma once

#include "base/point.h"
#include "graph/local_graph.h"
#include "index/hiti/format.h"
#include "partition/separator_tree.h"

namespace roadnet::hiti {

struct Nesting {
  std::vector<uint32_t> leaves;   // by vertex
  std::vector<uint32_t> parents;  // by cell, in the order of the directory
};

// `levels` may be 0, to suit the graph.
Nesting nest_by_separators(const LocalGraph& graph, const SeparatorTree& tree, uint32_t levels);
// The paper's regular grid, halved both ways at each level. A vertex without a point goes with a neighbour.
Nesting nest_by_grid(const LocalGraph& graph, std::span<const std::optional<Point>> points, uint32_t levels);

// The stored cells, with new vertices added beside their neighbours. Nothing if the graph has outgrown them.
std::optional<Nesting> nest_as_before(const LocalGraph& graph, ChunkStore& store,
                                      std::span<const Entry> directory);

}  // namespace roadnet::hiti
