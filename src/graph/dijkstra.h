// Dijkstra's search over the stored graph. Its time and memory go with the area searched.
#pragma once

#include <optional>
#include <span>

#include "graph/arc_cache.h"
#include "graph/frontier.h"
#include "graph/search.h"
#include "graph/stored_graph.h"

namespace roadnet {

class Dijkstra {
 public:
  // Its `arc` is the edge's slot among those of `previous`.
  using Label = Frontier::Label;

  // `avoided` is sorted.
  Dijkstra(const StoredGraph& graph, Direction direction, std::span<const EdgeId> avoided = {})
      : arcs_(graph, direction, avoided, graph.weighing().has_reluctance()),
        weighing_(graph.weighing()),
        direction_(direction),
        frontier_(graph.header.vertex_slots) {}

  void start_at(Vertex vertex, Cost distance = 0) {
    frontier_.reach(vertex, distance);
    look_as_far_as(distance);
  }
  void start_at(Endpoints starts) {
    for (const Endpoint start : starts) start_at(start.vertex, start.cost);
  }
  // The next nearest vertex, or kNoVertex if there is none within `max_weight`.
  Vertex settle_next(Cost max_weight = kInfinity);
  // The same for a limit on the cost alone, which must not change. With reluctance it also settles dearer
  // vertices, for as long as they could be on a better route to one that seems to be within the limit.
  Vertex settle_within(Cost max_cost);
  void look_as_far_as(Cost weight) { horizon_ = std::max(horizon_, weight); }
  // Searches on until it knows the end with the least total, and returns that end with the total as its cost.
  Endpoint nearest_of(Endpoints ends);
  // Appends the path to a vertex that a forward search has settled, and returns its start.
  Vertex path_to(Vertex vertex, Path& path);

  const Label& label(Vertex vertex) { return frontier_.label(vertex); }
  // The vertices that have a distance so far, settled or not.
  const std::vector<Vertex>& reached() const { return frontier_.reached(); }
  GraphCursor& cursor() { return arcs_.cursor(); }
  SearchCounters counters() const { return {frontier_.settled_count(), arcs_relaxed_}; }

 private:
  ArcCache arcs_;
  Weighing weighing_;
  Cost horizon_ = 0;
  Direction direction_;
  Frontier frontier_;
  uint64_t arcs_relaxed_ = 0;
};

// Goes on from where it stopped while the starts stay the same.
class DijkstraSearch : public Search {
 public:
  DijkstraSearch(const StoredGraph& graph, std::span<const EdgeId> avoided)
      : graph_(graph), avoided_(avoided) {}

  Cost distance(Endpoints starts, Endpoints ends) override;
  VertexPair last_path(Path& path) override { return {search_->path_to(target_, path), target_}; }
  SearchCounters counters() const override { return search_ ? search_->counters() : SearchCounters{}; }

 private:
  const StoredGraph& graph_;
  std::span<const EdgeId> avoided_;
  std::optional<Dijkstra> search_;
  std::vector<Endpoint> starts_;
  Vertex target_ = kNoVertex;
};

}  // namespace roadnet
