// The rounds that shrink a graph to its core. The graph lies in a temporary file, as each vertex's sorted
// links.
#pragma once

#include "graph/stored_graph.h"
#include "index/hod/window.h"

namespace roadnet::hod {

struct Reduction {
  struct Round {
    std::vector<Vertex> vertices;
    uint64_t first_link;
  };

  Spool<Link> links;          // of each vertex when it was removed, a round after another
  std::vector<Round> rounds;  // the last is the core
  std::vector<uint32_t> degrees;
  bool symmetric = true;
};

Reduction reduce(const StoredGraph& graph, const Workspace& workspace);

}  // namespace roadnet::hod
