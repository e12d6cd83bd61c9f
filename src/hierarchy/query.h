#pragma once

#include "graph/stored_graph.h"
#include "hierarchy/walk.h"

namespace roadnet::hierarchy {

// Searches between pairs of vertices: a walk from each end, which meet at their common ancestors.
class Query {
 public:
  explicit Query(const Stored& stored)
      : stored_(stored), forward_(stored, Direction::kForward), backward_(stored, Direction::kBackward) {}

  Cost distance(Vertex source, Vertex target);
  // The path of the last distance, which was finite.
  void path(const StoredGraph& graph, Path& path);
  SearchCounters counters() const;

 private:
  const Stored& stored_;
  Walk forward_;
  Walk backward_;
  Vertex source_ = kNoVertex;
  Vertex target_ = kNoVertex;
  size_t forward_visit_ = 0;  // where the best path turns
  size_t backward_visit_ = 0;
  uint32_t turning_row_ = 0;
};

}  // namespace roadnet::hierarchy
