// A graph to be cut: sizes on its nodes, and on its ties what it costs to cut them.
#pragma once

#include "layout/link_graph.h"

namespace roadnet::layout {

struct CutGraph {
  struct Tie {
    Vertex other;
    int64_t weight;
  };

  std::vector<uint64_t> sizes;
  Grouped<Tie> ties;

  static CutGraph of(const LinkGraph& links, bool by_weight);

  Vertex size() const { return static_cast<Vertex>(sizes.size()); }
  // Each group becomes a node. Nodes that are in none are left out.
  CutGraph contracted(const Grouped<Vertex>& groups) const;
};

// Cuts the graph in two, of at most the given sizes if it can. Returns each node's side.
std::vector<uint8_t> bisect(const CutGraph& graph, std::array<uint64_t, 2> limits);

}  // namespace roadnet::layout
