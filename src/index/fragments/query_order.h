#pragma once

#include <cstdint>
#include <span>
#include <vector>

namespace roadnet::fragments {

// The fragments of a query's two ends.
struct FragmentPair {
  uint32_t source;
  uint32_t target;
};

// The paper's QueryGraph: an order of the queries, given by their two fragments, in which consecutive ones
// tend to share a fragment.
std::vector<size_t> order_queries(std::span<const FragmentPair> fragments);

}  // namespace roadnet::fragments
