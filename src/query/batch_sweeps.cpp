#include "query/batch_sweeps.h"

#include "query/one_to_all.h"
#include "query/router.h"

namespace roadnet {
namespace {

constexpr size_t kMostLanes = 64;

class DijkstraSweep : public LaneSweep {
 public:
  DijkstraSweep(Network& network, Direction direction) : network_(network), direction_(direction) {}

  size_t lanes() const override { return 1; }
  uint64_t least_work() const override { return 0; }
  void run(const EndpointLists& sources, Cost max_cost, const Visitor& visit) override {
    search_within(network_, sources[0], direction_, max_cost, UINT64_MAX, [&](Vertex vertex, Cost distance) {
      visit(vertex, {&distance, 1});
    });
  }

 private:
  Network& network_;
  Direction direction_;
};

// With turns, gathers the distances of states into those of their vertices.
class RoadDistances {
 public:
  RoadDistances(const TurnGraph& turns, Direction direction, size_t lanes)
      : states_(turns),
        direction_(direction),
        owners_(turns.states.checked_size()),
        table_(turns.roads.checked_size(), lanes),
        is_reached_(turns.roads.header.vertex_slots) {}

  void add(Vertex state, std::span<const Cost> distances) {
    std::optional<StateOwner>& owner = owners_[state];
    if (!owner) owner = owner_of(states_, state, direction_);
    if (owner->vertex == kNoVertex) return;
    const WeightedRow row{reinterpret_cast<const std::byte*>(distances.data()), owner->extra};
    kernels_.relax_doubles(reach(owner->vertex), distances.size(), &row, 1);
  }

  void hand_over(std::span<const Vertex> sources, const LaneSweep::Visitor& visit) {
    // Over the states, the way from a vertex to itself is round the block.
    for (size_t lane = 0; lane < sources.size(); ++lane) reach(sources[lane])[lane] = 0;
    for (size_t i = 0; i < reached_.size(); ++i) {
      check_interrupts_at(i);
      const std::span<Cost> distances(table_.of(reached_[i]), sources.size());
      visit(reached_[i], distances);
      std::ranges::fill(distances, kInfinity);
      is_reached_[reached_[i]] = false;
    }
    reached_.clear();
  }

 private:
  Cost* reach(Vertex vertex) {
    if (!is_reached_[vertex]) reached_.push_back(vertex);
    is_reached_[vertex] = true;
    return table_.of(vertex);
  }

  const MinPlusKernels& kernels_ = min_plus();
  StateMap states_;
  Direction direction_;
  std::vector<std::optional<StateOwner>> owners_;
  DistanceTable table_;
  std::vector<bool> is_reached_;
  std::vector<Vertex> reached_;
};

}  // namespace

std::unique_ptr<LaneSweep> lane_sweep(Network& network, Direction direction, size_t most_lanes,
                                      size_t memory) {
  if (const HierarchyType* hierarchy = current_hierarchy(network))
    return hierarchy->lane_sweep(network, direction, most_lanes, memory);
  return std::make_unique<DijkstraSweep>(network, direction);
}

void sweep_in_batches(Network& network, std::span<const Vertex> sources, const SweepPlan& plan,
                      const DistancesVisitor& visit) {
  if (sources.empty()) return;
  const TurnGraph* turns = network.turns();
  const size_t memory = turns != nullptr ? plan.memory / 2 : plan.memory;
  size_t lanes = std::min(kMostLanes, std::bit_ceil(sources.size()));
  if (turns != nullptr) lanes = lanes_that_fit(lanes, turns->roads.header.vertex_slots, memory);
  const std::unique_ptr<LaneSweep> sweep = lane_sweep(network, plan.direction, lanes, memory);
  std::optional<StateMap> states;
  std::optional<RoadDistances> roads;
  if (turns != nullptr) {
    states.emplace(*turns);
    roads.emplace(*turns, plan.direction, sweep->lanes());
  }
  const auto endpoints_of = [&](std::span<const Vertex> batch) {
    return endpoints_for(states ? &*states : nullptr, batch, plan.direction);
  };

  // Dijkstra's search can keep to the cost itself.
  const Cost max_weight =
      current_hierarchy(network) != nullptr ? max_weight_for(network, plan.max_cost) : plan.max_cost;
  size_t first = 0;
  const LaneSweep::Visitor hand_over = [&](Vertex vertex, std::span<Cost> row) {
    network.weighing().to_costs(row);
    visit(first, vertex, row);
  };
  const LaneSweep::Visitor take =
      roads ? [&](Vertex state, std::span<Cost> row) { roads->add(state, row); } : hand_over;
  while (first < sources.size()) {
    report_progress(plan.phase, first, sources.size());
    // A source that reaches little is quicker by itself.
    std::span<const Vertex> batch = sources.subspan(first, 1);
    if (!search_within(network, endpoints_of(batch)[0], plan.direction, plan.max_cost, sweep->least_work(),
                       [&](Vertex vertex, Cost distance) {
                         take(vertex, {&distance, 1});
                       })) {
      batch = sources.subspan(first, std::min(sweep->lanes(), sources.size() - first));
      sweep->run(endpoints_of(batch), max_weight, take);
    }
    if (roads) roads->hand_over(batch, hand_over);
    first += batch.size();
  }
}

void for_each_road_vertex(Network& network, const std::function<void(Vertex, VertexId)>& visit) {
  const StoredGraph& graph = network.roads();
  const Scanning scanning(*graph.store, graph.costs);
  GraphCursor cursor(graph);
  for (Vertex vertex = 0; vertex < graph.header.vertex_slots; ++vertex) {
    check_interrupts_at(vertex);
    if (cursor.has_edges(vertex)) visit(vertex, cursor.id(vertex));
  }
}

}  // namespace roadnet
