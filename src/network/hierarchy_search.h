#pragma once

#include "graph/search.h"
#include "hierarchy/query.h"
#include "labels/query.h"

namespace roadnet {

// The separator order, with labels for the distances if they are given.
class HierarchySearch : public Search {
 public:
  HierarchySearch(const StoredGraph& graph, const hierarchy::Stored& hierarchy, const labels::Stored* labels)
      : graph_(graph), hierarchy_(hierarchy) {
    if (labels != nullptr) labels_.emplace(*labels, hierarchy);
  }

  Cost distance(Vertex source, Vertex target) override {
    last_ = {source, target};
    const std::optional<Cost> decoded = labels_ ? labels_->distance(source, target) : std::nullopt;
    return decoded ? *decoded : query().distance(source, target);
  }

  void last_path(Path& path) override {
    if (!labels_ || query().distance(last_.source, last_.target) < kInfinity) query().path(graph_, path);
  }

  void matrix(std::span<const Vertex> sources, std::span<const Vertex> targets,
              const RowSink& sink) override {
    hierarchy::distance_matrix(labels_ ? labels_->ancestors() : hierarchy::walked_ancestors(hierarchy_),
                               sources, targets, sink);
  }

  SearchCounters counters() const override {
    if (query_) return query_->counters();
    return labels_ ? labels_->counters() : SearchCounters{};
  }

 private:
  hierarchy::Query& query() { return query_ ? *query_ : query_.emplace(hierarchy_); }

  const StoredGraph& graph_;
  const hierarchy::Stored& hierarchy_;
  std::optional<hierarchy::Query> query_;
  std::optional<labels::Query> labels_;
  EdgeEnds last_{};
};

}  // namespace roadnet
