#include "graph/dijkstra.h"

namespace roadnet {

Vertex Dijkstra::settle_next(Cost max_weight) {
  const Vertex vertex = frontier_.settle_next(max_weight);
  if (vertex == kNoVertex) return vertex;
  if (const Vertex next = frontier_.likely_next(); next != kNoVertex) arcs_.prefetch(next);
  const Cost distance = frontier_.label(vertex).distance;
  arcs_.for_each_arc(vertex, [&](ArcCache::Arc arc) {
    if (distance + arc.cost == kInfinity) return;
    ++arcs_relaxed_;
    frontier_.reach(arc.other, distance + arc.cost, vertex, arc.slot);
  });
  return vertex;
}

Vertex Dijkstra::settle_within(Cost max_cost) {
  if (!weighing_.has_reluctance() || max_cost == kInfinity) return settle_next(max_cost);
  const Vertex vertex = settle_next(horizon_);
  if (vertex == kNoVertex || weighing_.cost_of(label(vertex).distance) > max_cost) return vertex;
  arcs_.for_each_arc(vertex, [&](ArcCache::Arc arc) {
    if (const Cost weight = frontier_.distance(arc.other); weight < kInfinity) look_as_far_as(weight);
  });
  return vertex;
}

Endpoint Dijkstra::nearest_of(Endpoints ends) {
  Endpoint best{kNoVertex, kInfinity};
  Cost least_extra = kInfinity;
  const auto consider = [&](Endpoint end) {
    const Cost total = label(end.vertex).distance + end.cost;
    if (total < best.cost) best = {end.vertex, total};
  };
  for (const Endpoint end : ends) {
    least_extra = std::min(least_extra, end.cost);
    if (label(end.vertex).settled) consider(end);
  }
  while (frontier_.radius() + least_extra < best.cost) {
    const Vertex vertex = settle_next();
    for (const Endpoint end : ends) {
      if (end.vertex == vertex) consider(end);
    }
  }
  return best;
}

Vertex Dijkstra::path_to(Vertex vertex, Path& path) {
  assert(direction_ == Direction::kForward && label(vertex).settled);
  const auto start = static_cast<std::ptrdiff_t>(path.size());
  for (Label at = label(vertex); at.previous != kNoVertex; at = label(vertex = at.previous)) {
    check_interrupts_at(path.size());
    const HalfEdge half = cursor().half_edge(at.previous, at.arc);
    path.push_back({cursor().id(at.previous), half.edge, half.out});
  }
  std::reverse(path.begin() + start, path.end());
  return vertex;
}

Cost DijkstraSearch::distance(Endpoints starts, Endpoints ends) {
  if (!std::ranges::equal(starts, starts_)) {
    starts_.assign(starts.begin(), starts.end());
    search_.emplace(graph_, Direction::kForward, avoided_).start_at(starts);
  }
  const Endpoint nearest = search_->nearest_of(ends);
  target_ = nearest.vertex;
  return nearest.cost;
}

}  // namespace roadnet
