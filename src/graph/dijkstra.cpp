#include "graph/dijkstra.h"

#include "base/monitor.h"

namespace roadnet {

Dijkstra::Dijkstra(const StoredGraph& graph, Direction direction, std::span<const EdgeId> avoided)
    : cursor_(graph),
      direction_(direction),
      avoided_(avoided),
      pages_(graph.header.vertex_slots / kPageVertices + 1) {}

Dijkstra::Label& Dijkstra::label_for(Vertex vertex) {
  std::unique_ptr<Page>& page = pages_[vertex / kPageVertices];
  if (!page) page = std::make_unique<Page>();
  return (*page)[vertex % kPageVertices];
}

void Dijkstra::start_at(Vertex vertex, Cost distance) {
  Label& start = label_for(vertex);
  if (distance >= start.distance) return;
  start.distance = distance;
  queue_.emplace(distance, vertex);
}

Vertex Dijkstra::settle_next(Cost max_cost) {
  while (!queue_.empty() && queue_.top().first <= max_cost) {
    const Cost distance = queue_.top().first;
    const Vertex vertex = queue_.top().second;
    queue_.pop();
    Label& nearest = label_for(vertex);
    if (nearest.settled) continue;
    nearest.settled = 1;
    check_interrupts_at(counters_.vertices_settled++);
    cursor_.for_each_edge(vertex, [&](const HalfEdge& half, uint32_t slot) {
      const Cost reached = distance + half.cost(direction_);
      if (reached == kInfinity) return;
      ++counters_.arcs_relaxed;
      Label& other = label_for(half.other);
      if (reached >= other.distance || std::ranges::binary_search(avoided_, EdgeId{half.edge})) return;
      other = {reached, vertex, slot, 0};
      queue_.emplace(reached, Vertex{half.other});
    });
    return vertex;
  }
  return kNoVertex;
}

Cost Dijkstra::distance_to(Vertex vertex) {
  const Label& end = label_for(vertex);
  while (!end.settled && settle_next() != kNoVertex) {
  }
  return end.distance;
}

void Dijkstra::path_to(Vertex vertex, Path& path) {
  const auto start = static_cast<std::ptrdiff_t>(path.size());
  for (Label at = label(vertex); at.previous != kNoVertex; at = label(at.previous)) {
    check_interrupts_at(path.size());
    const HalfEdge half = cursor_.half_edge(at.previous, at.slot);
    path.push_back({cursor_.id(at.previous), half.edge, half.out});
  }
  std::reverse(path.begin() + start, path.end());
}

}  // namespace roadnet
