#include "index/hierarchy/separators.h"

namespace roadnet::hierarchy {

std::vector<Endpoint> separator_vertices(Walk& forward, Walk& backward, Endpoints starts, Endpoints ends,
                                         Cost max_cost) {
  std::vector<Endpoint> found;
  // An endpoint that a walk leaves out lies beside one that it takes in, and would add little.
  for (const auto& [walk, endpoints] : {std::pair(&forward, starts), {&backward, ends}}) {
    std::vector<Endpoint> left(endpoints.begin(), endpoints.end());
    walk->run(left);
    walk->release();
  }
  auto up = forward.visits().rbegin();
  auto down = backward.visits().rbegin();
  for (; up != forward.visits().rend() && down != backward.visits().rend() && up->ref == down->ref;
       ++up, ++down) {
    for (uint32_t row = 0; row < up->node.rows; ++row) {
      const Cost cost = forward.front(*up)[row] + backward.front(*down)[row];
      if (cost <= max_cost && cost < kInfinity) found.push_back({up->node.first_vertex + row, cost});
    }
  }
  return found;
}

}  // namespace roadnet::hierarchy
