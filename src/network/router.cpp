#include "network/router.h"

#include "base/monitor.h"

namespace roadnet {

Router::Router(Network& network, Method method, std::vector<EdgeId> avoided)
    : graph_(network.graph()), method_(Method::kDijkstra), avoided_(std::move(avoided)) {
  if (method == Method::kDijkstra || !avoided_.empty()) {
    if (method != Method::kAuto && method != Method::kDijkstra) {
      throw Error(sqlstate::kNotSupported, concat("method \"", word_for(method), "\" cannot avoid edges"),
                  "Use method => 'auto' with avoid_edges.");
    }
    sort_without_repeats(avoided_);
    return;
  }
  hierarchy_ = network.hierarchy(method == Method::kHierarchy);
  if (hierarchy_ != nullptr) method_ = Method::kHierarchy;
}

Cost Router::distance(Vertex source, Vertex target) {
  path_end_ = kNoVertex;
  if (source == kNoVertex || target == kNoVertex) return kInfinity;
  if (source == target) return 0;
  Cost cost = kInfinity;
  if (method_ == Method::kHierarchy) {
    if (!query_) query_.emplace(*hierarchy_);
    cost = query_->distance(source, target);
  } else {
    if (std::exchange(dijkstra_source_, source) != source) {
      dijkstra_.emplace(graph_, Direction::kForward, avoided_).start_at(source);
    }
    cost = dijkstra_->distance_to(target);
  }
  if (cost < kInfinity) path_end_ = target;
  return cost;
}

void Router::last_path(Path& path) {
  path.clear();
  if (path_end_ == kNoVertex) return;
  if (method_ == Method::kHierarchy) {
    query_->path(graph_, path);
  } else {
    dijkstra_->path_to(path_end_, path);
  }
}

void Router::matrix(std::span<const Vertex> sources, std::span<const Vertex> targets,
                    const hierarchy::RowSink& sink) {
  if (method_ == Method::kHierarchy) {
    hierarchy::distance_matrix(hierarchy::walked_ancestors(*hierarchy_), sources, targets, sink);
    return;
  }
  std::vector<Cost> row(targets.size());
  for (size_t source = 0; source < sources.size(); ++source) {
    check_interrupts();
    for (size_t target = 0; target < targets.size(); ++target)
      row[target] = distance(sources[source], targets[target]);
    sink(source, row);
  }
}

SearchCounters Router::counters() const {
  if (query_) return query_->counters();
  return dijkstra_ ? dijkstra_->counters() : SearchCounters{};
}

}  // namespace roadnet
