#include "query/conditional.h"

#include <cmath>

#include "query/entries.h"
#include "query/one_to_all.h"

namespace roadnet {
namespace {

const HierarchyType* guide_of(Network& network) {
  const HierarchyType* hierarchy = current_hierarchy(network);
  return hierarchy != nullptr && hierarchy->can_avoid_edges() ? hierarchy : nullptr;
}

std::optional<StateMap> states_of(Network& network) {
  if (network.turns() == nullptr) return std::nullopt;
  return std::optional<StateMap>(std::in_place, *network.turns());
}

// The least cost at each end of the edges that a search enters.
class Entries {
 public:
  void note(const StoredEdge& edge, bool at_source, Cost cost) {
    Vertex& number = numbers_[edge.id];
    if (number == kNoVertex) {
      number = static_cast<Vertex>(edges.size());
      edges.push_back({edge, kInfinity, kInfinity});
    }
    EnteredEdge& known = edges[number];
    Cost& least = at_source == (known.edge.source == edge.source) ? known.at_source : known.at_target;
    least = std::min(least, cost);
  }

  std::vector<EnteredEdge> edges;

 private:
  IdMap numbers_;
};

}  // namespace

bool has_estimates(Network& network) { return guide_of(network) != nullptr; }

ConditionalRouter::ConditionalRouter(Network& network, TermsOfRow terms, std::optional<double> clock,
                                     GuidedSearch::Limits limits)
    : network_(network),
      weighing_(network.weighing()),
      terms_(std::move(terms)),
      clock_(clock.value_or(0)),
      limits_{limits.budget, limits.memory, clock && weighing_.has_reluctance()},
      roads_(network.roads()),
      states_(states_of(network)),
      passages_(states_ ? &*states_ : nullptr, {}) {}

Charge ConditionalRouter::travel(EdgeId edge, Vertex tail, bool backwards, Cost edge_cost, double share,
                                 Cost elapsed) {
  if (share == 0) return {0};
  const RowTerms& terms = terms_(edge);
  has_met_closure_ = has_met_closure_ || !terms.is_open;
  if (!terms.is_open) return {kInfinity};
  const bool is_same_both_ways = terms.slowdowns[0] == terms.slowdowns[1];
  const Slowdown* slowdown =
      terms.slowdowns.at(is_same_both_ways || (!backwards && roads_.id(tail) == terms.source) ? 0 : 1);
  const Cost weight = weighing_.share_of(edge_cost, share);
  const double spend = share * (terms.spend + spend_of(edge_cost));
  if (slowdown == nullptr && terms.penalty == 0) return {weight, spend};
  const Cost free = weighing_.cost_of(weight);
  const Cost cost = slowdown == nullptr ? free : slowdown->seconds(free, clock_ + weighing_.cost_of(elapsed));
  return {weighing_.weigh(cost + share * terms.penalty, weighing_.reluctance_of(weight)), spend};
}

double ConditionalRouter::spend_of(Cost weight) const {
  if (!limits_.is_timed_with_reluctance) return 0;
  return std::max(std::trunc(weighing_.reluctance_of(weight) / weighing_.step() + 0.25), 0.0);
}

Charge ConditionalRouter::after_turn(Cost turn, Charge rest) const {
  return {turn + rest.cost, spend_of(turn) + rest.spend};
}

Charge ConditionalRouter::along(const StoredEdge& edge, double from, double to, Cost elapsed) {
  const bool up = to > from;
  return travel(edge.id, up ? edge.source : edge.target, !up && edge.source == edge.target,
                up ? edge.cost : edge.reverse_cost, std::abs(to - from), elapsed);
}

bool ConditionalRouter::is_open(Vertex tail, const HalfEdge& half) {
  return charge(tail, half, 0).cost < kInfinity;
}

Charge ConditionalRouter::charge(Vertex tail, const HalfEdge& half, Cost elapsed) {
  if (!states_) return travel(half.edge, tail, false, half.out, 1, elapsed);
  const Travel next = states_->travel_at(half.other);
  const Cost turn = std::max(half.out - next.cost, 0.0);
  const Charge rest = travel(next.edge, next.state.tail, next.state.backwards, next.cost, 1, elapsed + turn);
  const Charge whole = after_turn(turn, rest);
  return {rest.cost == next.cost ? half.out : whole.cost, whole.spend};
}

Charge ConditionalRouter::last_charge(size_t end, Cost own_cost, Cost elapsed) {
  const Passage& entry = entries_[end];
  if (!entry.place) return {own_cost};
  const Cost turn = std::max(own_cost - entry.place->cost_to(entry.end, Direction::kBackward), 0.0);
  const Charge rest = along(entry.place->edge, entry.end, entry.place->fraction, elapsed + turn);
  return after_turn(turn, rest);
}

std::optional<Leg> ConditionalRouter::leg(const Stop& from, const Stop& to) {
  if (Passages::vertex_of(from) != kNoVertex && Passages::vertex_of(from) == Passages::vertex_of(to))
    return Leg{};
  const std::vector<Passage> exits = passages_.with_blocked(from, Direction::kForward);
  std::optional<Leg> best;
  Cost least = kInfinity;
  for (const Passage& exit : exits) {
    for (const Place& place : to.places) {
      if (!exit.place || cost_along(exit, place) == kInfinity) continue;
      const double there = place.fraction_on(exit.place->edge);
      const Cost cost = along(exit.place->edge, exit.place->fraction, there, 0).cost;
      if (!(cost < least)) continue;
      least = cost;
      best = in_costs({part_of_edge(*exit.place, there, cost), {}, std::nullopt}, weighing_);
    }
  }

  entries_ = passages_.of(to, Direction::kBackward);
  std::vector<Endpoint> ends(entries_.size());
  std::ranges::transform(entries_, ends.begin(), &Passage::endpoint);
  if (ends.empty()) return best;
  const HierarchyType* guide = guide_of(network_);
  const std::unique_ptr<Estimate> estimate = guide != nullptr ? guide->estimate(network_, ends) : nullptr;
  GuidedSearch search(network_.graph(), Direction::kForward, *this, estimate.get(), limits_);
  std::vector<Charge> firsts;
  for (const Passage& exit : exits) {
    firsts.push_back(exit.place ? along(exit.place->edge, exit.place->fraction, exit.end, 0) : Charge{0});
    search.start_at(exit.endpoint.vertex, firsts.back());
  }
  const std::optional<GuidedSearch::Found> found = search.run_to(ends, least);
  if (!found) return best;
  Leg leg;
  search.path(leg.path);
  if (states_) states_->to_roads(leg.path, ends[found->end].vertex);
  const Passage& exit = exits[found->start];
  const Passage& entry = entries_[found->end];
  if (exit.place) leg.first = part_of_edge(*exit.place, exit.end, firsts[found->start].cost);
  if (entry.place)
    leg.last = part_of_edge({entry.place->edge, entry.end}, entry.place->fraction, found->last_cost);
  return in_costs(std::move(leg), weighing_);
}

Path ConditionalRouter::path(Vertex source, Vertex target) {
  return is_searchable({source, target}) ? path_of(network_, leg({source}, {target}).value_or(Leg{}))
                                         : Path();
}

void ConditionalRouter::weigh(StoredEdge& edge, Cost at_source, Cost at_target) {
  const Cost forward = along(edge, 0, 1, at_source < kInfinity ? at_source : 0).cost;
  edge.reverse_cost = along(edge, 1, 0, at_target < kInfinity ? at_target : 0).cost;
  edge.cost = forward;
}

std::vector<EnteredEdge> ConditionalRouter::entered(std::span<Stop> origins, Direction direction,
                                                    Cost max_cost) {
  return entries_in_costs(weighing_, origins, direction, max_cost,
                          [&](std::span<Stop> some) { return entered_weights(some, direction, max_cost); });
}

std::vector<EnteredEdge> ConditionalRouter::entered_weights(std::span<Stop> origins, Direction direction,
                                                            Cost max_cost) {
  const bool leaves = direction == Direction::kForward;
  Entries entries;
  GuidedSearch search(network_.graph(), direction, *this, nullptr, limits_);
  for (const Stop& origin : origins) {
    check_interrupts();
    entries_ = passages_.of(origin, direction);
    for (size_t i = 0; i < entries_.size(); ++i) {
      const Passage& way = entries_[i];
      const Charge first = !leaves     ? last_charge(i, way.endpoint.cost, 0)
                           : way.place ? along(way.place->edge, way.place->fraction, way.end, 0)
                                       : Charge{0};
      search.start_at(way.endpoint.vertex, first);
      if (states_ && leaves && way.place && way.place->fraction == 1 - way.end)
        entries.note(way.place->edge, way.end == 1, 0);
    }
  }
  GraphCursor cursor(network_.graph());
  const auto note_travel = [&](const Travel& travel, Cost cost) {
    if (cost <= max_weight_for(network_, max_cost))
      entries.note(StoredEdge::of(network_.roads(), travel.state.tail,
                                  roads_.half_edge(travel.state.tail, travel.state.slot)),
                   travel.state.backwards != leaves, cost);
  };
  search.run_within(max_cost, [&](Vertex vertex, Cost cost) {
    if (states_ && !leaves) {
      if (const Travel own = states_->travel_at(vertex); own.state.history == 0) note_travel(own, cost);
      return;
    }
    cursor.for_each_edge(vertex, [&](const HalfEdge& half, uint32_t) {
      if (!states_) {
        entries.note(StoredEdge::of(network_.roads(), vertex, half), true, cost);
        if (half.other == vertex) entries.note(StoredEdge::of(network_.roads(), vertex, half), false, cost);
      } else if (half.out < kInfinity) {
        const Travel next = states_->travel_at(half.other);
        note_travel(next, cost + std::max(half.out - next.cost, 0.0));
      }
    });
  });
  for (EnteredEdge& edge : entries.edges) {
    check_interrupts();
    weigh(edge.edge, edge.at_source, edge.at_target);
  }
  std::erase_if(entries.edges, [](const EnteredEdge& edge) {
    return std::min(edge.edge.cost, edge.edge.reverse_cost) == kInfinity;
  });
  for (Stop& origin : origins) {
    for (Place& place : origin.places) weigh(place.edge, 0, 0);
  }
  return std::move(entries.edges);
}

bool ConditionalRouter::is_shut_in(std::span<const Stop> origins, std::span<const EnteredEdge> entered,
                                   Cost max_cost) const {
  const auto goes_beyond = [&](const StoredEdge& edge, Cost before) {
    return std::ranges::any_of(std::array{edge.cost, edge.reverse_cost},
                               [&](Cost cost) { return cost < kInfinity && before + cost > max_cost; });
  };
  for (const Stop& origin : origins) {
    if (std::ranges::any_of(origin.places, [&](const Place& place) { return goes_beyond(place.edge, 0); }))
      return false;
  }
  return has_met_closure_ && 2 * entered.size() < network_.roads().header.edge_count &&
         std::ranges::none_of(entered, [&](const EnteredEdge& edge) {
           return goes_beyond(edge.edge, std::min(edge.at_source, edge.at_target));
         });
}

}  // namespace roadnet
