#pragma once

#include <span>
#include <vector>

#include "graph/edge.h"

namespace roadnet::fragments {

// The paper's QueryGraph: an order of the queries, given by their two fragments, in which consecutive ones
// tend to share a fragment.
std::vector<size_t> order_queries(std::span<const VertexPair> fragments);

}  // namespace roadnet::fragments
