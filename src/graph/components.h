#pragma once

#include <vector>

#include "graph/stored_graph.h"

namespace roadnet {

// Each vertex's strongly connected component: 1 is the largest, and equal sizes go by their least vertex id.
// A vertex that has lost all its edges gets 0.
std::vector<uint32_t> strong_components(const StoredGraph& graph);

}  // namespace roadnet
