// Dijkstra's search over the stored graph. Its time and memory go with the area searched.
#pragma once

#include <array>
#include <memory>
#include <queue>
#include <span>
#include <unordered_map>
#include <vector>

#include "graph/stored_graph.h"

namespace roadnet {

class Dijkstra {
 public:
  struct Label {
    Cost distance = kInfinity;
    Vertex previous = kNoVertex;  // kNoVertex at a start
    uint32_t slot : 31 = 0;       // of the edge, among those of `previous`
    uint32_t settled : 1 = 0;
  };

  // `avoided` is sorted.
  Dijkstra(const StoredGraph& graph, Direction direction, std::span<const EdgeId> avoided = {});

  void start_at(Vertex vertex, Cost distance = 0);
  // The next nearest vertex, or kNoVertex if there is none within `max_cost`.
  Vertex settle_next(Cost max_cost = kInfinity);
  // Searches on until the answer is known.
  Cost distance_to(Vertex vertex);
  // Appends the path to a vertex that a forward search has settled.
  void path_to(Vertex vertex, Path& path);

  const Label& label(Vertex vertex) { return label_for(vertex); }
  GraphCursor& cursor() { return cursor_; }
  const SearchCounters& counters() const { return counters_; }

 private:
  static constexpr uint32_t kPageVertices = 512;
  using Page = std::array<Label, kPageVertices>;
  using Queued = std::pair<Cost, Vertex>;

  Label& label_for(Vertex vertex);

  GraphCursor cursor_;
  Direction direction_;
  std::span<const EdgeId> avoided_;
  std::vector<std::unique_ptr<Page>> pages_;
  std::priority_queue<Queued, std::vector<Queued>, std::greater<>> queue_;
  SearchCounters counters_;
};

}  // namespace roadnet
