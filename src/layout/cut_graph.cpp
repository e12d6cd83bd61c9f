#include "layout/cut_graph.h"

namespace roadnet::layout {

// A link weighs far more than its cost takes off, so the number of cut links decides and their cost breaks
// ties.
CutGraph CutGraph::of(const LinkGraph& links, bool by_weight) {
  constexpr int64_t kLink = int64_t{1} << 30;
  const auto cost_of = [](const LocalEdge& edge) { return std::min(edge.cost, edge.reverse_cost); };
  Cost mean = std::numeric_limits<Cost>::min();
  for (const LocalEdge& edge : links.graph.edges) {
    if (cost_of(edge) < kInfinity) mean += cost_of(edge) / static_cast<Cost>(links.graph.edges.size());
  }
  return {links.bytes, Grouped<Tie>::of(links.graph.size(), [&](auto&& add) {
            for (const LocalEdge& edge : links.graph.edges) {
              if (edge.source == edge.target) continue;
              const int64_t weight =
                  kLink - (by_weight ? static_cast<int64_t>(64 * std::min(64.0, cost_of(edge) / mean)) : 0);
              add(edge.source, {edge.target, weight});
              add(edge.target, {edge.source, weight});
            }
          })};
}

CutGraph CutGraph::contracted(const Grouped<Vertex>& groups) const {
  std::vector<Vertex> group_of(size(), kNoVertex);
  for (Vertex group = 0; group < groups.size(); ++group) {
    for (const Vertex node : groups[group]) group_of[node] = group;
  }
  CutGraph smaller{std::vector<uint64_t>(groups.size()), {}};
  std::vector<Tie>& merged = smaller.ties.values;
  merged.reserve(ties.values.size());
  smaller.ties.first.reserve(groups.size() + 1);
  std::vector<size_t> after_tie(groups.size());
  for (Vertex group = 0; group < groups.size(); ++group) {
    check_interrupts_at(group);
    for (const Vertex node : groups[group]) {
      smaller.sizes[group] += sizes[node];
      for (const Tie& tie : ties[node]) {
        const Vertex other = group_of[tie.other];
        if (other == group || other == kNoVertex) continue;
        if (after_tie[other] <= smaller.ties.first.back()) {
          merged.push_back({other, 0});
          after_tie[other] = merged.size();
        }
        merged[after_tie[other] - 1].weight += tie.weight;
      }
    }
    smaller.ties.end_list();
  }
  return smaller;
}

}  // namespace roadnet::layout
