#include "query/nearest.h"

#include <unordered_map>

#include "base/monitor.h"
#include "graph/dijkstra.h"

namespace roadnet {
namespace {

// About as many vertices as Dijkstra settles in the time that a matrix takes for one more end.
constexpr double kVerticesPerEnd = 100;

bool is_matrix_quicker(double vertices, double sources, double targets, double k) {
  const double settled_per_source = vertices * std::min(1.0, k / (targets + 1));
  return sources * settled_per_source > (sources + targets) * kVerticesPerEnd + sources * targets / 10;
}

}  // namespace

void find_nearest(Network& network, std::span<const Vertex> sources, std::span<const Vertex> targets,
                  size_t k, Cost max_cost,
                  const std::function<void(size_t, std::span<const Neighbour>)>& sink) {
  std::vector<Neighbour> found;
  const auto hand_over = [&](size_t source) {
    const auto kept = static_cast<std::ptrdiff_t>(std::min(k, found.size()));
    std::partial_sort(found.begin(), found.begin() + kept, found.end());
    sink(source, std::span(found).first(kept));
    found.clear();
  };

  Router router(network, kAutoMethod, Wanted::kMatrix);
  // With reluctance, a search does not come to the targets in the order of their costs.
  if (network.weighing().has_reluctance() ||
      (router.method() != kDijkstraMethod && max_cost == kInfinity &&
       is_matrix_quicker(network.graph().header.vertex_count, static_cast<double>(sources.size()),
                         static_cast<double>(targets.size()), static_cast<double>(k)))) {
    router.matrix(sources, targets, [&](size_t source, std::span<const Cost> costs) {
      for (size_t target = 0; target < costs.size(); ++target) {
        if (costs[target] < kInfinity && costs[target] <= max_cost) found.push_back({costs[target], target});
      }
      hand_over(source);
    });
    return;
  }

  // With turns a target has several states, and the first that is settled counts.
  const EndpointLists starts = endpoints_for(router.states(), sources, Direction::kForward);
  const EndpointLists ends = endpoints_for(router.states(), targets, Direction::kBackward);
  std::unordered_map<Vertex, size_t> wanted;
  std::unordered_map<Vertex, size_t> at_vertex;
  for (size_t target = 0; target < targets.size(); ++target) {
    check_interrupts_at(target);
    if (targets[target] != kNoVertex) at_vertex[targets[target]] = target;
    for (const Endpoint end : ends[target]) wanted[end.vertex] = target;
  }
  std::vector<size_t> found_by(targets.size(), SIZE_MAX);
  for (size_t source = 0; source < sources.size(); ++source) {
    if (sources[source] == kNoVertex) continue;
    Cost limit = max_cost;
    // The search goes on through the ties with the k-th.
    const auto take = [&](size_t target, Cost cost) {
      if (std::exchange(found_by[target], source) != source) found.push_back({cost, target});
      if (found.size() == k) limit = found.back().cost;
    };
    if (const auto itself = at_vertex.find(sources[source]); itself != at_vertex.end())
      take(itself->second, 0);
    Dijkstra search(network.graph(), Direction::kForward);
    search.start_at(starts[source]);
    while (found.size() < at_vertex.size()) {
      const Vertex vertex = search.settle_next(limit);
      if (vertex == kNoVertex) break;
      if (const auto target = wanted.find(vertex); target != wanted.end())
        take(target->second, search.label(vertex).distance);
    }
    hand_over(source);
  }
}

}  // namespace roadnet
