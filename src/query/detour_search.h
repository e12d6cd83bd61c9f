#pragma once

#include <memory>

#include "graph/search.h"

namespace roadnet {

// Avoids edges. Most routes never meet one, so it first tries a search that ignores them and is much faster.
class DetourSearch : public Search {
 public:
  // `avoided` is sorted.
  DetourSearch(std::unique_ptr<Search> direct, std::unique_ptr<Search> avoiding,
               std::span<const EdgeId> avoided)
      : direct_(std::move(direct)), avoiding_(std::move(avoiding)), avoided_(avoided) {}

  Cost distance(Endpoints starts, Endpoints ends) override {
    const Cost cost = direct_->distance(starts, ends);
    if (cost == kInfinity) return cost;
    path_.clear();
    joined_ = direct_->last_path(path_);
    is_blocked_ = std::ranges::any_of(
        path_, [&](const PathStep& step) { return std::ranges::binary_search(avoided_, step.edge); });
    return is_blocked_ ? avoiding_->distance(starts, ends) : cost;
  }

  VertexPair last_path(Path& path) override {
    if (is_blocked_) return avoiding_->last_path(path);
    path = path_;
    return joined_;
  }

  void matrix(const EndpointLists& sources, const EndpointLists& targets, const RowSink& sink) override {
    avoiding_->matrix(sources, targets, sink);
  }
  SearchCounters counters() const override { return avoiding_->counters() + direct_->counters(); }

 private:
  std::unique_ptr<Search> direct_;
  std::unique_ptr<Search> avoiding_;
  std::span<const EdgeId> avoided_;
  Path path_;
  VertexPair joined_{};
  bool is_blocked_ = false;
};

}  // namespace roadnet
