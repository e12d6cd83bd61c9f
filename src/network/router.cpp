#include "network/router.h"

#include "base/monitor.h"

namespace roadnet {

Router::Router(Network& network, Method method, Wanted wanted, std::vector<EdgeId> avoided)
    : graph_(network.graph()), method_(Method::kDijkstra), avoided_(std::move(avoided)) {
  if (method == Method::kDijkstra || !avoided_.empty()) {
    if (method != Method::kAuto && method != Method::kDijkstra) {
      throw Error(sqlstate::kNotSupported, concat("method \"", word_for(method), "\" cannot avoid edges"),
                  "Use method => 'auto' with avoid_edges.");
    }
    sort_without_repeats(avoided_);
    return;
  }
  const bool use_labels = method == Method::kLabels || (method == Method::kAuto && wanted != Wanted::kPaths);
  const labels::Stored* labels = use_labels ? network.labels(method == Method::kLabels) : nullptr;
  // A matrix needs whole labels, and a walk is quicker than joining those of a fragment's borders.
  if (labels != nullptr && method == Method::kAuto && wanted == Wanted::kMatrix &&
      labels->header.options.scheme != labels::Scheme::kGl) {
    labels = nullptr;
  }
  hierarchy_ = network.hierarchy(method != Method::kAuto);
  if (hierarchy_ == nullptr) return;
  method_ = labels != nullptr ? Method::kLabels : Method::kHierarchy;
  if (labels != nullptr) labels_.emplace(*labels, *hierarchy_);
}

Cost Router::distance(Vertex source, Vertex target) {
  path_end_ = kNoVertex;
  if (source == kNoVertex || target == kNoVertex) return kInfinity;
  if (source == target) return 0;
  Cost cost = kInfinity;
  if (hierarchy_ != nullptr) {
    const std::optional<Cost> decoded = labels_ ? labels_->distance(source, target) : std::nullopt;
    cost = decoded ? *decoded : query().distance(source, target);
  } else {
    if (std::exchange(dijkstra_source_, source) != source) {
      dijkstra_.emplace(graph_, Direction::kForward, avoided_).start_at(source);
    }
    cost = dijkstra_->distance_to(target);
  }
  path_start_ = source;
  if (cost < kInfinity) path_end_ = target;
  return cost;
}

void Router::last_path(Path& path) {
  path.clear();
  if (path_end_ == kNoVertex) return;
  if (hierarchy_ != nullptr) {
    if (labels_ && query().distance(path_start_, path_end_) == kInfinity) return;
    query().path(graph_, path);
  } else {
    dijkstra_->path_to(path_end_, path);
  }
}

void Router::matrix(std::span<const Vertex> sources, std::span<const Vertex> targets,
                    const hierarchy::RowSink& sink) {
  if (hierarchy_ != nullptr) {
    hierarchy::distance_matrix(labels_ ? labels_->ancestors() : hierarchy::walked_ancestors(*hierarchy_),
                               sources, targets, sink);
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
  if (labels_) return labels_->counters();
  return dijkstra_ ? dijkstra_->counters() : SearchCounters{};
}

}  // namespace roadnet
