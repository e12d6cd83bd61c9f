#include "query/centrality.h"

#include <cmath>

#include "base/min_plus.h"
#include "query/batch_sweeps.h"
#include "query/betweenness.h"
#include "query/one_to_all.h"
#include "query/router.h"

namespace roadnet {
namespace {

struct SampledVertices {
  // The choice depends on ids, not on how the vertices happen to be stored.
  SampledVertices(Network& network, const Sampling& sampling) {
    std::vector<std::pair<uint64_t, Vertex>> shuffled;
    for_each_road_vertex(network, [&](Vertex vertex, VertexId id) {
      vertices.emplace_back(vertex, id);
      shuffled.emplace_back(scramble(scramble(id) + scramble(sampling.seed + 1)), vertex);
    });
    const auto usual =
        static_cast<uint64_t>(std::ceil(std::log(static_cast<double>(shuffled.size() + 1)) / 0.01));
    const size_t count = std::min<uint64_t>(sampling.samples.value_or(usual), shuffled.size());
    std::nth_element(shuffled.begin(), shuffled.begin() + static_cast<std::ptrdiff_t>(count), shuffled.end());
    for (size_t i = 0; i < count; ++i) samples.push_back(shuffled[i].second);
    interruptible_sort(samples);
  }

  std::vector<std::pair<Vertex, VertexId>> vertices;
  std::vector<Vertex> samples;
};

}  // namespace

void closeness(Network& network, const Sampling& sampling,
               const std::function<void(VertexId, double, double)>& visit) {
  const SampledVertices drawn(network, sampling);
  LargeVector<Totals> totals(network.roads().header.vertex_slots);
  const MinPlusKernels& kernels = min_plus();
  sweep_in_batches(network, drawn.samples, {"closeness", Direction::kBackward, kInfinity, sampling.memory},
                   [&](size_t, Vertex vertex, std::span<Cost> distances) {
                     kernels.drain_totals(distances.data(), distances.size(), &totals[vertex], 1);
                   });
  for (const auto& [vertex, id] : drawn.vertices) {
    const double itself = std::ranges::binary_search(drawn.samples, vertex) ? 1 : 0;
    const double others = std::max(static_cast<double>(drawn.samples.size()) - itself, 1.0);
    const Totals& found = totals[vertex];
    const double reached = found.count - itself;
    visit(id, found.sum > 0 ? reached / others * reached / found.sum : 0, found.reciprocals / others);
  }
}

void betweenness(Network& network, const Sampling& sampling,
                 const std::function<void(VertexId, double)>& visit) {
  const SampledVertices drawn(network, sampling);
  const Vertex size = network.graph().checked_size();
  std::optional<StateMap> states;
  std::vector<Vertex> owners;
  if (network.turns() != nullptr) {
    states.emplace(*network.turns());
    for (Vertex state = 0; state < size; ++state) {
      check_interrupts_at(state);
      owners.push_back(owner_of(*states, state, Direction::kForward).vertex);
    }
  }
  Betweenness shares(network.graph(), network.roads().header.vertex_slots, std::move(owners));
  const size_t wanted = std::min(Betweenness::kMostSources, std::bit_ceil(drawn.samples.size()));
  const std::unique_ptr<LaneSweep> sweep = lane_sweep(
      network, Direction::kForward, lanes_that_fit(wanted, size, sampling.memory / 2), sampling.memory / 2);
  DistanceTable table(size, sweep->lanes());
  for (size_t first = 0; first < drawn.samples.size(); first += table.lanes()) {
    report_progress("betweenness", first, drawn.samples.size());
    const auto batch =
        std::span(drawn.samples).subspan(first, std::min(table.lanes(), drawn.samples.size() - first));
    const EndpointLists starts = endpoints_for(states ? &*states : nullptr, batch, Direction::kForward);
    if (first > 0) table.clear();
    sweep->run(starts, kInfinity, [&](Vertex vertex, std::span<Cost> distances) {
      std::ranges::copy(distances, table.of(vertex));
    });
    shares.add(batch, starts, table);
  }
  const double scale = static_cast<double>(drawn.vertices.size()) / static_cast<double>(drawn.samples.size());
  for (const auto& [vertex, id] : drawn.vertices) visit(id, shares.total(vertex) * scale);
}

}  // namespace roadnet
