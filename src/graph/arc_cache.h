// The arcs of a search in one direction. A wide search comes back to each group of its frontier many times,
// and would pin two pages each time, so it gets the groups decoded.
#pragma once

#include <span>
#include <vector>

#include "graph/stored_graph.h"

namespace roadnet {

class ArcCache {
 public:
  struct Arc {
    Cost cost;
    Vertex other;
    uint32_t slot;
  };

  // `avoided` is sorted. With `keeps_closed`, the edges that it may not take are there too, at infinite cost.
  ArcCache(const StoredGraph& graph, Direction direction, std::span<const EdgeId> avoided, bool keeps_closed)
      : graph_(graph),
        cursor_(graph),
        direction_(direction),
        avoided_(avoided),
        keeps_closed_(keeps_closed) {}

  // Calls visit(arc) for each, which must not use the cache.
  template <class Visit>
  void for_each_arc(Vertex vertex, Visit&& visit) {
    const uint32_t* starts = starts_of(vertex);
    if (starts == nullptr) starts = count_read(vertex);
    if (starts == nullptr) return read(vertex, visit);
    for (uint32_t arc = starts[0]; arc < starts[1]; ++arc) visit(arcs_[arc]);
  }
  void prefetch(Vertex vertex) const {
    const uint32_t* starts = starts_of(vertex);
    starts != nullptr ? prefetch_line(arcs_.data() + *starts) : cursor_.prefetch(vertex);
  }
  GraphCursor& cursor() { return cursor_; }

 private:
  static constexpr uint32_t kReadsBeforeDecoding = 4;

  template <class Visit>
  void read(Vertex vertex, Visit&& visit) {
    cursor_.for_each_edge(vertex, [&](const HalfEdge& half, uint32_t slot) {
      const Cost cost =
          std::ranges::binary_search(avoided_, EdgeId{half.edge}) ? kInfinity : half.cost(direction_);
      if (cost < kInfinity || keeps_closed_) visit(Arc{cost, half.other, slot});
    });
  }
  // Null unless its group is decoded.
  const uint32_t* starts_of(Vertex vertex) const {
    const uint32_t group = vertex >> shift_;
    if (group >= places_.size() || places_[group] < kReadsBeforeDecoding) return nullptr;
    return &starts_[places_[group] - kReadsBeforeDecoding + (vertex - (group << shift_))];
  }
  const uint32_t* count_read(Vertex vertex);

  const StoredGraph& graph_;
  GraphCursor cursor_;
  Direction direction_;
  std::span<const EdgeId> avoided_;
  bool keeps_closed_;
  uint32_t shift_ = graph_.header.group_shift();
  uint64_t reads_ = 0;
  // For each group, how often it was read. From kReadsBeforeDecoding on, the rest is its place in starts_.
  std::vector<uint32_t> places_;
  std::vector<uint32_t> starts_;  // of each vertex's arcs
  std::vector<Arc> arcs_;
};

}  // namespace roadnet
