#pragma once

#include <memory>
#include <vector>

#include "graph/search.h"
#include "network/network.h"

namespace roadnet {

// What the caller will ask for, which decides the fastest method.
enum class Wanted { kDistances, kMatrix, kPaths };

// Answers queries by the method asked for, or by the fastest that is current. It holds chunks: keep it for
// one call.
class Router {
 public:
  Router(Network& network, Method method, Wanted wanted = Wanted::kDistances,
         std::vector<EdgeId> avoided = {});

  Method method() const { return method_; }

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
    search_->matrix(sources, targets, sink);
  }
  void paths(std::span<const EdgeEnds> pairs, const PathSink& sink) { search_->paths(pairs, sink); }
  SearchCounters counters() const { return search_->counters(); }

 private:
  std::vector<EdgeId> avoided_;
  Method method_;
  std::unique_ptr<Search> search_;
  bool has_path_ = false;
};

}  // namespace roadnet
