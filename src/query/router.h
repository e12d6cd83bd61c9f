#pragma once

#include <memory>
#include <vector>

#include "graph/search.h"
#include "index/index_type.h"

namespace roadnet {

// Answers queries by the method asked for, or by the fastest that is current. It holds chunks: keep it for
// one call.
class Router {
 public:
  Router(Network& network, Method method, Wanted wanted = Wanted::kDistances,
         std::vector<EdgeId> avoided = {});

  Method method() const { return method_; }
  // The index that answers; empty for Dijkstra.
  IndexName index() const { return type_ == nullptr ? IndexName() : type_->name(); }
  Search& search() { return *search_; }

  // Infinity if there is no route, as from or to kNoVertex.
  Cost distance(Vertex source, Vertex target) {
    const Cost cost = search_->distance_of({source, target});
    has_path_ = cost < kInfinity && source != target;
    return cost;
  }
  // The path of the last distance; empty if that was infinite, or from a vertex to itself.
  void last_path(Path& path) {
    path.clear();
    if (has_path_) search_->last_path(path);
  }
  void matrix(std::span<const Vertex> sources, std::span<const Vertex> targets, const RowSink& sink) {
    search_->matrix(endpoints_at(sources), endpoints_at(targets), sink);
  }
  void paths(std::span<const VertexPair> pairs, const PathSink& sink) { search_->paths(pairs, sink); }
  SearchCounters counters() const { return search_->counters(); }

 private:
  void choose_fastest(Network& network, Wanted wanted);
  void find_type(Network& network);

  std::vector<EdgeId> avoided_;
  Method method_;
  const IndexType* type_ = nullptr;
  std::unique_ptr<Search> search_;
  bool has_path_ = false;
};

}  // namespace roadnet
