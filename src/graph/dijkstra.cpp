#include "graph/dijkstra.h"

namespace roadnet {

Vertex Dijkstra::settle_next(Cost max_cost) {
  const Vertex vertex = frontier_.settle_next(max_cost);
  if (vertex == kNoVertex) return vertex;
  const Cost distance = frontier_.label(vertex).distance;
  cursor_.for_each_edge(vertex, [&](const HalfEdge& half, uint32_t slot) {
    const Cost reached = distance + half.cost(direction_);
    if (reached == kInfinity || std::ranges::binary_search(avoided_, EdgeId{half.edge})) return;
    ++arcs_relaxed_;
    frontier_.reach(half.other, reached, vertex, slot);
  });
  return vertex;
}

Cost Dijkstra::distance_to(Vertex vertex) {
  const Label& end = label(vertex);
  while (!end.settled && settle_next() != kNoVertex) {
  }
  return end.distance;
}

void Dijkstra::path_to(Vertex vertex, Path& path) {
  const auto start = static_cast<std::ptrdiff_t>(path.size());
  for (Label at = label(vertex); at.previous != kNoVertex; at = label(at.previous)) {
    check_interrupts_at(path.size());
    const HalfEdge half = cursor_.half_edge(at.previous, at.arc);
    path.push_back({cursor_.id(at.previous), half.edge, half.out});
  }
  std::reverse(path.begin() + start, path.end());
}

Cost DijkstraSearch::distance(Vertex source, Vertex target) {
  if (std::exchange(source_, source) != source) {
    search_.emplace(graph_, Direction::kForward, avoided_).start_at(source);
  }
  return search_->distance_to(target_ = target);
}

}  // namespace roadnet
