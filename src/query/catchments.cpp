// One sweep from all facilities together gives each vertex its cost. A facility is nearest to the vertices
// that it reaches by tight arcs, so each in turn claims those that are still free.
//
// With reluctance that would find the facility with the lightest route, and not the one whose route costs
// least. So each is then swept from by itself.
#include "query/catchments.h"

#include "query/batch_sweeps.h"
#include "query/one_to_all.h"
#include "query/router.h"

namespace roadnet {
namespace {

constexpr uint32_t kNoFacility = UINT32_MAX;

// Over the network's graph.
class Territories {
 public:
  Territories(Network& network, const EndpointLists& facilities, Direction direction, Cost max_cost)
      // A vertex on the way can be a rounding error further than the end.
      : limit_(std::min(max_cost * (1 + 1e-9), std::numeric_limits<Cost>::max())),
        reached_(network, facilities.values, direction, limit_),
        ids_(reached_.size()),
        facilities_(ids_.size(), kNoFacility) {
    const Grouped<Vertex> tight = scan(network.graph(), direction);
    for (uint32_t facility = 0; facility < facilities.size(); ++facility) {
      for (const Endpoint root : facilities[facility]) {
        const uint32_t number = reached_.number_of(root.vertex);
        if (cost(number) <= limit_ && Weighing().is_tight(0, root.cost, cost(number)))
          claim(number, facility, tight);
      }
    }
  }

  // Calls visit(vertex, its id, facility, cost) for those that have one.
  template <class Visit>
  void for_each_claimed(Visit&& visit) const {
    for (uint32_t number = 0; number < ids_.size(); ++number) {
      check_interrupts_at(number);
      if (facilities_[number] != kNoFacility)
        visit(reached_.vertex(number), ids_[number], facilities_[number], cost(number));
    }
  }

 private:
  // From here on, vertices go by their numbers among those reached.
  Cost cost(uint32_t number) const { return reached_.distance(number); }

  // Notes the ids, and returns where each vertex's tight arcs lead.
  Grouped<Vertex> scan(const StoredGraph& graph, Direction direction) {
    std::optional<Scanning> scanning;
    if (reached_.is_dense()) scanning.emplace(*graph.store, graph.costs);
    GraphCursor cursor(graph);
    Grouped<Vertex> tight;
    reserve_large(tight.first, ids_.size() + 1);
    reserve_large(tight.values, ids_.size() + ids_.size() / 8);
    for (uint32_t number = 0; number < ids_.size(); ++number) {
      if (number % 65536 == 0) report_progress("catchments", number, ids_.size());
      if (cost(number) <= limit_) {
        const Vertex vertex = reached_.vertex(number);
        cursor.prefetch_after(vertex);
        ids_[number] = cursor.id(vertex);
        cursor.for_each_edge(vertex, [&](const HalfEdge& half, uint32_t) {
          if (half.cost(direction) == kInfinity) return;
          const uint32_t next = reached_.number_of(half.other);
          if (cost(next) <= limit_ && Weighing().is_tight(cost(number), half.cost(direction), cost(next)))
            tight.values.push_back(next);
        });
      }
      tight.end_list();
    }
    return tight;
  }

  void claim(Vertex root, uint32_t facility, const Grouped<Vertex>& tight) {
    for (waiting_.assign(1, root); !waiting_.empty();) {
      check_interrupts_at(++steps_);
      const Vertex vertex = waiting_.back();
      waiting_.pop_back();
      if (facilities_[vertex] != kNoFacility) continue;
      facilities_[vertex] = facility;
      for (const Vertex next : tight[vertex]) waiting_.push_back(next);
    }
  }

  Cost limit_;
  Reached reached_;
  LargeVector<VertexId> ids_;
  LargeVector<uint32_t> facilities_;
  std::vector<Vertex> waiting_;
  uint64_t steps_ = 0;
};

struct Nearest {
  Cost cost = kInfinity;
  uint32_t facility = kNoFacility;

  void offer(Cost other_cost, uint32_t other) {
    const bool is_tie = facility != kNoFacility && Weighing().is_tight(other_cost, 0, cost) &&
                        Weighing().is_tight(cost, 0, other_cost);
    if (is_tie ? other < facility : other_cost < cost) facility = other;
    cost = std::min(cost, other_cost);
  }
};

// For each vertex of the roads. Only the pages of those that are offered a facility take time and memory.
class NearestFacilities {
 public:
  explicit NearestFacilities(Vertex count) : pages_(count / kPageVertices + 1) {}

  Nearest& operator[](Vertex vertex) {
    std::vector<Nearest>& page = pages_[vertex / kPageVertices];
    if (page.empty()) page.resize(kPageVertices);
    return page[vertex % kPageVertices];
  }
  template <class Visit>
  void for_each(Visit&& visit) const {
    for (size_t page = 0; page < pages_.size(); ++page) {
      check_interrupts();
      for (size_t place = 0; place < pages_[page].size(); ++place)
        visit(static_cast<Vertex>(page * kPageVertices + place), pages_[page][place]);
    }
  }

 private:
  static constexpr Vertex kPageVertices = 1024;

  std::vector<std::vector<Nearest>> pages_;
};

NearestFacilities nearest_by_each(Network& network, std::span<const Vertex> facilities,
                                  const SweepPlan& plan) {
  std::vector<std::pair<Vertex, uint32_t>> sorted;
  for (uint32_t facility = 0; facility < facilities.size(); ++facility) {
    if (facilities[facility] != kNoVertex) sorted.emplace_back(facilities[facility], facility);
  }
  interruptible_sort(sorted);
  std::vector<Vertex> sources(sorted.size());
  std::ranges::transform(sorted, sources.begin(), [](const auto& entry) { return entry.first; });
  NearestFacilities nearest(network.roads().checked_size());
  sweep_in_batches(network, sources, plan, [&](size_t first, Vertex vertex, std::span<Cost> costs) {
    Nearest& best = nearest[vertex];
    for (size_t lane = 0; lane < costs.size(); ++lane) {
      if (costs[lane] <= best.cost && costs[lane] < kInfinity)
        best.offer(costs[lane], sorted[first + lane].second);
    }
  });
  return nearest;
}

}  // namespace

void catchments(Network& network, std::span<const Vertex> facilities, Direction direction, Cost max_cost,
                size_t memory, const std::function<void(VertexId, size_t, Cost)>& visit) {
  GraphCursor roads(network.roads());
  std::vector<bool> is_facility(network.roads().checked_size());
  for (size_t facility = 0; facility < facilities.size(); ++facility) {
    check_interrupts_at(facility);
    const Vertex vertex = facilities[facility];
    if (vertex == kNoVertex || is_facility[vertex]) continue;
    is_facility[vertex] = true;
    visit(roads.id(vertex), facility, 0);
  }

  const auto hand_over = [&](const NearestFacilities& all) {
    all.for_each([&](Vertex vertex, Nearest nearest) {
      if (nearest.facility != kNoFacility && nearest.cost <= max_cost && !is_facility[vertex])
        visit(roads.id(vertex), nearest.facility, nearest.cost);
    });
  };
  if (network.weighing().has_reluctance())
    return hand_over(nearest_by_each(network, facilities, {"catchments", direction, max_cost, memory}));

  std::optional<StateMap> states;
  if (network.turns() != nullptr) states.emplace(*network.turns());
  const Territories territories(network, endpoints_for(states ? &*states : nullptr, facilities, direction),
                                direction, max_cost);
  if (!states) {
    return territories.for_each_claimed([&](Vertex vertex, VertexId id, uint32_t facility, Cost cost) {
      if (cost <= max_cost && !is_facility[vertex]) visit(id, facility, cost);
    });
  }
  NearestFacilities nearest(network.roads().header.vertex_slots);
  territories.for_each_claimed([&](Vertex state, VertexId, uint32_t facility, Cost cost) {
    const StateOwner owner = owner_of(*states, state, direction);
    if (owner.vertex != kNoVertex && cost + owner.extra < kInfinity)
      nearest[owner.vertex].offer(cost + owner.extra, facility);
  });
  hand_over(nearest);
}

}  // namespace roadnet
