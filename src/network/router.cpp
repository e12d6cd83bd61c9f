#include "network/router.h"

#include "fragments/query.h"
#include "graph/dijkstra.h"
#include "hod/query.h"
#include "network/distribution.h"
#include "network/fragmenting.h"
#include "network/hierarchy_search.h"

namespace roadnet {
namespace {

// Searching the x-hop sketch graph costs about what its pruning saves.
Method fastest_by_fragments(Network& network) {
  const fragments::Stored* stored = network.fragments(false);
  if (stored == nullptr) return Method::kDijkstra;
  return stored->header.has_bounds != 0 && stored->header.options.has(fragments::Pruning::kBsdm)
             ? Method::kBsdm
             : Method::kFragments;
}

std::unique_ptr<Search> search_by_fragments(Network& network, Method method,
                                            std::span<const EdgeId> avoided) {
  const fragments::Stored& stored = *network.fragments(true);
  auto pruning = fragments::Pruning::kNone;
  if (method != Method::kFragments) {
    pruning = method == Method::kBsdm ? fragments::Pruning::kBsdm : fragments::Pruning::kXhop;
    require_bounds(network.name(), stored.header, pruning);
  }
  return std::make_unique<fragments::Query>(stored, pruning, avoided);
}

Method fastest_method(Network& network, Wanted wanted, bool avoids_edges) {
  if (avoids_edges) return fastest_by_fragments(network);
  if (network.hod() != nullptr) return Method::kHierarchy;
  // One search of the graph gives a whole row of a matrix.
  if (network.hierarchy(false) == nullptr) {
    if (wanted == Wanted::kMatrix) return Method::kDijkstra;
    return network.hiti(false) != nullptr ? Method::kHiti : fastest_by_fragments(network);
  }
  const labels::Stored* labels = wanted == Wanted::kPaths ? nullptr : network.labels(false);
  // A matrix needs whole labels, and a walk is quicker than joining those of a fragment's borders.
  const bool labels_pay = labels != nullptr &&
                          (wanted != Wanted::kMatrix || labels->header.options.scheme == labels::Scheme::kGl);
  return labels_pay ? Method::kLabels : Method::kHierarchy;
}

std::unique_ptr<Search> search_by(Network& network, Method method, std::span<const EdgeId> avoided) {
  const StoredGraph& graph = network.graph();
  if (method == Method::kDijkstra) return std::make_unique<DijkstraSearch>(graph, avoided);
  if (method >= Method::kFragments && method <= Method::kXhop)
    return search_by_fragments(network, method, avoided);
  if (!avoided.empty()) {
    throw Error(sqlstate::kNotSupported, concat("method \"", word_for(method), "\" cannot avoid edges"),
                "Use method => 'auto' with avoid_edges.");
  }
  if (method >= Method::kHiti) return search_by_hiti(network, method);
  const labels::Stored* labels = method == Method::kLabels ? network.labels(true) : nullptr;
  if (const hod::Stored* highways = network.hod()) return std::make_unique<hod::Query>(*highways, graph);
  return std::make_unique<HierarchySearch>(graph, *network.hierarchy(true), labels);
}

}  // namespace

Router::Router(Network& network, Method method, Wanted wanted, std::vector<EdgeId> avoided)
    : avoided_(std::move(avoided)),
      method_(method == Method::kAuto ? fastest_method(network, wanted, !avoided_.empty()) : method) {
  sort_without_repeats(avoided_);
  search_ = search_by(network, method_, avoided_);
}

}  // namespace roadnet
