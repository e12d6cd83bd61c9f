// Distances by the labels, and paths and matrices by the hierarchy under them.
#pragma once

#include "index/hierarchy/query.h"
#include "index/labels/query.h"

namespace roadnet::labels {

// Joining two labels takes so little that each pair of a start and an end is simply tried.
class LabelSearch : public PairSearch {
 public:
  LabelSearch(const Stored& stored, const hierarchy::Stored& hierarchy, const StoredGraph& graph)
      : hierarchy_(hierarchy), graph_(graph), labels_(stored, hierarchy) {}

  void matrix(const EndpointLists& sources, const EndpointLists& targets, const RowSink& sink) override {
    hierarchy::distance_matrix(hierarchy_, sources, targets, sink);
  }

  SearchCounters counters() const override { return walks_ ? walks_->counters() : labels_.counters(); }

 private:
  Cost pair_distance(VertexPair pair) override {
    last_ = pair;
    const std::optional<Cost> decoded = labels_.distance(pair.source, pair.target);
    return decoded ? *decoded : walks().distance_of(pair);
  }

  void pair_path(Path& path) override {
    if (walks().distance_of(last_) < kInfinity) walks().last_path(path);
  }

  hierarchy::Query& walks() { return walks_ ? *walks_ : walks_.emplace(hierarchy_, graph_); }

  const hierarchy::Stored& hierarchy_;
  const StoredGraph& graph_;
  Query labels_;
  std::optional<hierarchy::Query> walks_;
  VertexPair last_{};
};

}  // namespace roadnet::labels
