#pragma once

#include "graph/grouped.h"
#include "index/fragments/format.h"
#include "partition/separator_tree.h"

namespace roadnet::fragments {

// What the bounds are computed from.
struct Sketch {
  std::vector<Vertex> boundary;  // the vertex of each boundary number
  std::vector<BoundarySet> sets;
  Grouped<uint32_t> members;  // the boundary numbers of each set
};

// Replaces all that `store` holds but for the header, whose counts it fills in.
Sketch build(ChunkStore& store, Header& header, const LocalGraph& graph, const SeparatorTree& tree);

uint32_t usual_fragment_size(uint32_t vertices);

}  // namespace roadnet::fragments
