// Dijkstra's search over the stored graph. Its time and memory go with the area searched.
#pragma once

#include <optional>
#include <span>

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
      : cursor_(graph), direction_(direction), avoided_(avoided), frontier_(graph.header.vertex_slots) {}

  void start_at(Vertex vertex, Cost distance = 0) { frontier_.reach(vertex, distance); }
  // The next nearest vertex, or kNoVertex if there is none within `max_cost`.
  Vertex settle_next(Cost max_cost = kInfinity);
  // Searches on until the answer is known.
  Cost distance_to(Vertex vertex);
  // Appends the path to a vertex that a forward search has settled.
  void path_to(Vertex vertex, Path& path);

  const Label& label(Vertex vertex) { return frontier_.label(vertex); }
  GraphCursor& cursor() { return cursor_; }
  SearchCounters counters() const { return {frontier_.settled_count(), arcs_relaxed_}; }

 private:
  GraphCursor cursor_;
  Direction direction_;
  std::span<const EdgeId> avoided_;
  Frontier frontier_;
  uint64_t arcs_relaxed_ = 0;
};

// Goes on from where it stopped while the source stays the same.
class DijkstraSearch : public Search {
 public:
  DijkstraSearch(const StoredGraph& graph, std::span<const EdgeId> avoided)
      : graph_(graph), avoided_(avoided) {}

  Cost distance(Vertex source, Vertex target) override;
  void last_path(Path& path) override { search_->path_to(target_, path); }
  SearchCounters counters() const override { return search_ ? search_->counters() : SearchCounters{}; }

 private:
  const StoredGraph& graph_;
  std::span<const EdgeId> avoided_;
  std::optional<Dijkstra> search_;
  Vertex source_ = kNoVertex;
  Vertex target_ = kNoVertex;
};

}  // namespace roadnet
