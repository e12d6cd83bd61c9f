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
  if (router.method() != kDijkstraMethod && max_cost == kInfinity &&
      is_matrix_quicker(network.graph().header.vertex_count, static_cast<double>(sources.size()),
                        static_cast<double>(targets.size()), static_cast<double>(k))) {
    router.matrix(sources, targets, [&](size_t source, std::span<const Cost> costs) {
      for (size_t target = 0; target < costs.size(); ++target) {
        if (costs[target] < kInfinity) found.push_back({costs[target], target});
      }
      hand_over(source);
    });
    return;
  }

  std::unordered_map<Vertex, size_t> wanted;
  for (size_t target = 0; target < targets.size(); ++target) {
    check_interrupts_at(target);
    if (targets[target] != kNoVertex) wanted[targets[target]] = target;
  }
  for (size_t source = 0; source < sources.size(); ++source) {
    if (sources[source] == kNoVertex) continue;
    Dijkstra search(network.graph(), Direction::kForward);
    search.start_at(sources[source]);
    // The search goes on through the ties with the k-th.
    for (Cost limit = max_cost; found.size() < wanted.size();) {
      const Vertex vertex = search.settle_next(limit);
      if (vertex == kNoVertex) break;
      const auto target = wanted.find(vertex);
      if (target == wanted.end()) continue;
      found.push_back({search.label(vertex).distance, target->second});
      if (found.size() == k) limit = found.back().cost;
    }
    hand_over(source);
  }
}

}  // namespace roadnet
