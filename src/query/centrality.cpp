#include "query/centrality.h"

#include <cmath>

#include "base/min_plus.h"
#include "query/betweenness.h"
#include "query/one_to_all.h"
#include "query/router.h"

namespace roadnet {
namespace {

class SampledSweeps {
 public:
  // The choice depends on ids, not on how the vertices happen to be stored.
  SampledSweeps(Network& network, const Sampling& sampling) : network_(network), memory_(sampling.memory) {
    const StoredGraph& graph = network.roads();
    const Scanning scanning(*graph.store);
    GraphCursor cursor(graph);
    std::vector<std::pair<uint64_t, Vertex>> shuffled;
    for (Vertex vertex = 0; vertex < graph.header.vertex_slots; ++vertex) {
      check_interrupts_at(vertex);
      if (!cursor.has_edges(vertex)) continue;
      vertices.emplace_back(vertex, cursor.id(vertex));
      shuffled.emplace_back(scramble(scramble(cursor.id(vertex)) + scramble(sampling.seed + 1)), vertex);
    }
    const auto usual =
        static_cast<uint64_t>(std::ceil(std::log(static_cast<double>(shuffled.size() + 1)) / 0.01));
    const size_t count = std::min<uint64_t>(sampling.samples.value_or(usual), shuffled.size());
    std::nth_element(shuffled.begin(), shuffled.begin() + static_cast<std::ptrdiff_t>(count), shuffled.end());
    for (size_t i = 0; i < count; ++i) samples.push_back(shuffled[i].second);
    interruptible_sort(samples);
  }

  // Calls use(samples, their endpoints, table) for each batch; that must leave the table clear. The table is
  // over the network's graph.
  template <class Use>
  void run(const char* phase, Direction direction, size_t most_lanes, Use&& use) {
    const size_t slots = network_.graph().header.vertex_slots;
    const size_t fitting = std::bit_floor(memory_ / sizeof(Cost) / (slots + 1) + 1);
    DistanceTable table(slots, std::min({most_lanes, fitting, std::bit_ceil(samples.size())}));
    for (size_t first = 0; first < samples.size(); first += table.lanes()) {
      report_progress(phase, first, samples.size());
      const auto batch = std::span(samples).subspan(first, std::min(table.lanes(), samples.size() - first));
      std::optional<StateMap> states;
      if (network_.turns() != nullptr) states.emplace(*network_.turns());
      const EndpointLists endpoints = endpoints_for(states ? &*states : nullptr, batch, direction);
      sweep(network_, endpoints, direction, table);
      use(batch, endpoints, table);
    }
  }

  std::vector<std::pair<Vertex, VertexId>> vertices;
  std::vector<Vertex> samples;

 private:
  Network& network_;
  size_t memory_;
};

}  // namespace

void closeness(Network& network, const Sampling& sampling,
               const std::function<void(VertexId, double, double)>& visit) {
  SampledSweeps sweeps(network, sampling);
  LargeVector<Totals> totals(network.roads().header.vertex_slots);
  std::optional<StateOwners> owners;
  std::optional<DistanceTable> of_vertices;
  if (network.turns() != nullptr) owners.emplace(*network.turns(), Direction::kBackward);
  sweeps.run("closeness", Direction::kBackward, 64,
             [&](std::span<const Vertex> samples, const EndpointLists&, DistanceTable& swept) {
               if (owners && !of_vertices) of_vertices.emplace(totals.size(), swept.lanes());
               DistanceTable& table = of_vertices ? *of_vertices : swept;
               if (owners) {
                 owners->reduce(swept, table);
                 swept.clear();
                 for (size_t lane = 0; lane < samples.size(); ++lane) table.of(samples[lane])[lane] = 0;
               }
               for (size_t first = 0; first < totals.size(); first += 4096) {
                 check_interrupts();
                 min_plus().drain_totals(table.of(first), table.lanes(), &totals[first],
                                         std::min<size_t>(4096, totals.size() - first));
               }
             });
  for (const auto& [vertex, id] : sweeps.vertices) {
    const double itself = std::ranges::binary_search(sweeps.samples, vertex) ? 1 : 0;
    const double others = std::max(static_cast<double>(sweeps.samples.size()) - itself, 1.0);
    const Totals& found = totals[vertex];
    const double reached = found.count - itself;
    visit(id, found.sum > 0 ? reached / others * reached / found.sum : 0, found.reciprocals / others);
  }
}

void betweenness(Network& network, const Sampling& sampling,
                 const std::function<void(VertexId, double)>& visit) {
  SampledSweeps sweeps(network, sampling);
  std::vector<Vertex> owners;
  if (network.turns() != nullptr) owners = StateOwners(*network.turns(), Direction::kForward).vertices;
  Betweenness shares(network.graph(), network.roads().header.vertex_slots, std::move(owners));
  sweeps.run("betweenness", Direction::kForward, 8,
             [&](std::span<const Vertex> sources, const EndpointLists& starts, DistanceTable& table) {
               for (size_t lane = 0; lane < sources.size(); ++lane)
                 shares.add(sources[lane], starts[lane], table, lane);
               table.clear();
             });
  const double scale =
      static_cast<double>(sweeps.vertices.size()) / static_cast<double>(sweeps.samples.size());
  for (const auto& [vertex, id] : sweeps.vertices) visit(id, shares.total(vertex) * scale);
}

}  // namespace roadnet
