#include "query/accessibility.h"

#include <cmath>

#include "query/batch_sweeps.h"

namespace roadnet {
namespace {

// The sum of weights[i] * share(costs[i]). Its several partial sums let the compiler use vector instructions.
template <class Share>
double weighted_sum(std::span<const Cost> costs, const double* weights, Share share) {
  std::array<double, 8> sums{};
  size_t first = 0;
  for (; first + sums.size() <= costs.size(); first += sums.size()) {
    for (size_t i = 0; i < sums.size(); ++i) sums[i] += weights[first + i] * share(costs[first + i]);
  }
  for (; first < costs.size(); ++first) sums[0] += weights[first] * share(costs[first]);
  return std::accumulate(sums.begin(), sums.end(), 0.0);
}

}  // namespace

void accessibility(Network& network, std::vector<WeightedTarget> targets, Reach reach, size_t memory,
                   const std::function<void(VertexId, double)>& visit) {
  // Vertices with near numbers tend to be near each other, so a batch of them reaches little more than one.
  interruptible_sort(targets, [](WeightedTarget a, WeightedTarget b) {
    return std::pair(a.vertex, a.weight) < std::pair(b.vertex, b.weight);
  });
  std::vector<Vertex> vertices;
  std::vector<double> weights;
  for (const auto [vertex, weight] : targets) {
    if (vertex == kNoVertex || weight == 0) continue;
    if (vertices.empty() || vertices.back() != vertex) {
      vertices.push_back(vertex);
      weights.push_back(0);
    }
    weights.back() += weight;
  }

  LargeVector<double> scores(network.roads().checked_size());
  const Cost limit = std::min(reach.max_cost, std::numeric_limits<Cost>::max());
  const Cost scale = std::max(reach.scale, std::numeric_limits<Cost>::min());
  const auto add_up = [&](auto share) {
    sweep_in_batches(network, vertices, {"accessibility", Direction::kBackward, limit, memory},
                     [&](size_t first, Vertex vertex, std::span<Cost> costs) {
                       scores[vertex] += weighted_sum(costs, &weights[first], share);
                     });
  };
  switch (reach.decay) {
    case Decay::kNone:
      add_up([limit](Cost cost) { return cost <= limit ? 1.0 : 0.0; });
      break;
    case Decay::kLinear:
      add_up(
          [end = std::min(limit, scale), scale](Cost cost) { return cost <= end ? 1 - cost / scale : 0.0; });
      break;
    case Decay::kExponential:
      add_up([limit, scale](Cost cost) { return cost <= limit ? std::exp(-cost / scale) : 0.0; });
      break;
  }
  for_each_road_vertex(network, [&](Vertex vertex, VertexId id) { visit(id, scores[vertex]); });
}

}  // namespace roadnet
