// The labels and the queue of Dijkstra's search, whatever the graph. Memory goes with the area searched.
#pragma once

#include <algorithm>
#include <array>
#include <memory>
#include <vector>

#include "base/monitor.h"
#include "graph/vertex_queue.h"

namespace roadnet {

class Frontier {
 public:
  struct Label {
    Cost distance = kInfinity;
    Vertex previous = kNoVertex;  // kNoVertex at a start
    uint32_t arc : 31 = 0;        // how it was reached from there, in the searcher's own terms
    uint32_t settled : 1 = 0;
  };

  explicit Frontier(size_t vertices) { resize(vertices); }

  void resize(size_t vertices) { pages_.resize(std::max(pages_.size(), vertices / kPageVertices + 1)); }

  Label& label(Vertex vertex) {
    std::unique_ptr<Page>& page = pages_[vertex / kPageVertices];
    if (!page) [[unlikely]] {
      page = std::make_unique<Page>();
    }
    return (*page)[vertex % kPageVertices];
  }
  Cost distance(Vertex vertex) const {
    const std::unique_ptr<Page>& page = pages_[vertex / kPageVertices];
    return page ? (*page)[vertex % kPageVertices].distance : kInfinity;
  }

  // Labels the vertex without queueing it. False if it is known to be as near.
  bool improve(Vertex vertex, Cost distance, Vertex previous = kNoVertex, uint32_t arc = 0) {
    Label& known = label(vertex);
    if (!(distance < known.distance) || known.settled) return false;
    if (known.distance == kInfinity) reached_.push_back(vertex);
    known = {distance, previous, arc, 0};
    return true;
  }
  void enqueue(Vertex vertex, Cost distance) { queue_.push(distance, vertex); }
  bool reach(Vertex vertex, Cost distance, Vertex previous = kNoVertex, uint32_t arc = 0) {
    if (!improve(vertex, distance, previous, arc)) return false;
    enqueue(vertex, distance);
    return true;
  }

  // No vertex that is yet to be settled is nearer than this.
  Cost radius() const { return queue_.least(); }

  // The one that will probably be settled next; kNoVertex if there is none.
  Vertex likely_next() const { return queue_.front(); }

  // The next nearest vertex, or kNoVertex if there is none within `max_cost`.
  Vertex settle_next(Cost max_cost = kInfinity) {
    while (!queue_.empty() && queue_.least() <= max_cost) {
      const Vertex vertex = queue_.pop();
      Label& nearest = label(vertex);
      if (nearest.settled) continue;
      nearest.settled = 1;
      check_interrupts_at(++settled_count_);
      return vertex;
    }
    return kNoVertex;
  }

  const std::vector<Vertex>& reached() const { return reached_; }
  // Over all searches so far.
  uint64_t settled_count() const { return settled_count_; }

  void clear() {
    for (const Vertex vertex : reached_) label(vertex) = {};
    reached_.clear();
    queue_.clear();
  }

 private:
  static constexpr uint32_t kPageVertices = 256;
  using Page = std::array<Label, kPageVertices>;

  std::vector<std::unique_ptr<Page>> pages_;
  std::vector<Vertex> reached_;
  VertexQueue queue_;
  uint64_t settled_count_ = 0;
};

}  // namespace roadnet
