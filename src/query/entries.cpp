#include "query/entries.h"

#include <cmath>

#include "base/monitor.h"
#include "graph/id_map.h"

namespace roadnet {
namespace {

constexpr double kNegligibleShare = 1e-7;

// Of going all the way across from each end.
std::pair<Cost, Cost> crossings(const StoredEdge& edge, Direction direction) {
  return direction == Direction::kForward ? std::pair(edge.cost, edge.reverse_cost)
                                          : std::pair(edge.reverse_cost, edge.cost);
}

// The fraction at which the ways in from the two ends are equal. Outside 0 to 1, one is better all along.
double balance_of(const EnteredEdge& entered, Direction direction) {
  const auto [up, down] = crossings(entered.edge, direction);
  if (entered.at_target + down == kInfinity) return 1;
  if (entered.at_source + up == kInfinity) return 0;
  if (up + down == 0) return entered.at_source <= entered.at_target ? 1 : 0;
  return (entered.at_target + down - entered.at_source) / (up + down);
}

EnteredEdge in_costs(const EnteredEdge& entered, Weighing weighing, Direction direction) {
  const double meeting = balance_of(entered, direction);
  const bool by_source = meeting > kNegligibleShare && crossings(entered.edge, direction).first < kInfinity;
  const bool by_target =
      meeting < 1 - kNegligibleShare && crossings(entered.edge, direction).second < kInfinity;
  EnteredEdge costs{entered.edge.in_costs(), by_source ? weighing.cost_of(entered.at_source) : kInfinity,
                    by_target ? weighing.cost_of(entered.at_target) : kInfinity};
  if (by_source && by_target && std::abs(balance_of(costs, direction) - meeting) > kNegligibleShare)
    costs.meeting = meeting;
  return costs;
}

Cost least_of(const EnteredEdge& entered) { return std::min(entered.at_source, entered.at_target); }

// No place on the edge costs more.
Cost most_of(const EnteredEdge& entered, Direction direction) {
  const auto [up, down] = crossings(entered.edge, direction);
  if (!entered.meeting) return std::min(entered.at_source + up, entered.at_target + down);
  return std::max(entered.at_source + up * *entered.meeting,
                  entered.at_target + down * (1 - *entered.meeting));
}

void turn_round(EnteredEdge& entered) {
  std::swap(entered.edge.source, entered.edge.target);
  std::swap(entered.edge.cost, entered.edge.reverse_cost);
  std::swap(entered.at_source, entered.at_target);
  if (entered.meeting) entered.meeting = 1 - *entered.meeting;
}

// On an origin's own edge, going round and in by an end can weigh less than going straight there. Blocks the
// origin where that is so, and returns the ways in by the two ends.
std::array<EnteredEdge, 2> share_with(Place& origin, EnteredEdge entered, Weighing weighing,
                                      Direction direction) {
  if (entered.edge.source != origin.edge.source) turn_round(entered);
  const auto [up, down] = crossings(entered.edge, direction);
  const double at = origin.fraction;
  // How much of the `rest` of the edge, on one side, is best reached straight from the origin.
  const auto direct_share = [](double rest, Cost away, Cost back, Cost at_end) {
    if (away == kInfinity) return 0.0;
    if (at_end + back == kInfinity || away + back == 0) return rest;
    const double share = (at_end + back * rest) / (away + back);
    return share < rest - kNegligibleShare ? share : rest;
  };
  const double below = direct_share(at, down, up, entered.at_source);
  const double above = direct_share(1 - at, up, down, entered.at_target);
  if (below < at) origin.blocked_below = std::max(origin.blocked_below, at - below);
  if (above < 1 - at) origin.blocked_above = std::min(origin.blocked_above, at + above);
  const StoredEdge edge = entered.edge.in_costs();
  return {
      {{edge, below < at && up < kInfinity ? weighing.cost_of(entered.at_source) : kInfinity, kInfinity,
        at - below},
       {edge, kInfinity, above < 1 - at && down < kInfinity ? weighing.cost_of(entered.at_target) : kInfinity,
        at + above}}};
}

// The ways into each edge from all origins. The first of an edge has its least cost.
class Union {
 public:
  explicit Union(Direction direction) : direction_(direction) {}

  void add(EnteredEdge entered) {
    Vertex& number = numbers_[entered.edge.id];
    if (number == kNoVertex) {
      number = static_cast<Vertex>(edges.size());
      return edges.push_back(entered);
    }
    EnteredEdge& first = edges[number];
    if (entered.edge.source != first.edge.source) turn_round(entered);
    if (least_of(entered) < least_of(first)) std::swap(entered, first);
    if (most_of(first, direction_) <= least_of(entered)) return;
    if (first.meeting || entered.meeting || first.edge.cost != entered.edge.cost ||
        first.edge.reverse_cost != entered.edge.reverse_cost) {
      entered.is_repeat = true;
      return edges.push_back(entered);
    }
    first.at_source = std::min(first.at_source, entered.at_source);
    first.at_target = std::min(first.at_target, entered.at_target);
  }

  std::vector<EnteredEdge> edges;

 private:
  Direction direction_;
  IdMap numbers_;
};

}  // namespace

std::vector<EnteredEdge> entries_in_costs(Weighing weighing, std::span<Stop> origins, Direction direction,
                                          Cost max_cost, const EntrySearch& search) {
  if (!weighing.has_reluctance()) return search(origins);
  Union all(direction);
  for (Stop& origin : origins) {
    for (const EnteredEdge& entered : search({&origin, 1})) {
      check_interrupts_at(all.edges.size());
      const auto is_within = [&](const EnteredEdge& costs) {
        return least_of(costs) <= max_cost && least_of(costs) < kInfinity;
      };
      const auto own =
          std::ranges::find(origin.places, entered.edge.id, [](const Place& place) { return place.edge.id; });
      if (own != origin.places.end() && entered.edge.source != entered.edge.target) {
        for (const EnteredEdge& costs : share_with(*own, entered, weighing, direction)) {
          if (is_within(costs)) all.add(costs);
        }
      } else if (const EnteredEdge costs = in_costs(entered, weighing, direction); is_within(costs)) {
        origins.size() == 1 ? all.edges.push_back(costs) : all.add(costs);
      }
    }
    for (Place& place : origin.places) place.edge = place.edge.in_costs();
  }
  return std::move(all.edges);
}

}  // namespace roadnet
