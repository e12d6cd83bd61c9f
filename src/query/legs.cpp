// Without turns each leg is a search of its own. With them, how a route comes to a stop decides how it may go
// on, and the cheapest way there can be a dead end. So every state in which it can arrive is kept, and the
// legs are chosen from the last stop back. A route does not turn round at a stop in the middle of an edge.
#include "query/legs.h"

#include <map>

namespace roadnet {
namespace {

// One way of having come to a stop.
struct Arrival {
  Passage exit{};     // by which the route goes on
  Cost cost = 0;      // so far, over that of the cheapest arrival
  size_t before = 0;  // among the arrivals at the stop before
  std::optional<Leg> leg{};
};
using Arrivals = std::vector<Arrival>;

class Itinerary {
 public:
  explicit Itinerary(Router& router) : router_(router), passages_(router.states(), router.avoided()) {}

  Arrivals start_at(const Stop& stop) const {
    Arrivals fresh;
    for (const Passage& exit : passages_.with_blocked(stop, Direction::kForward)) fresh.push_back({exit});
    return fresh;
  }

  // If `keeps_history`, the cheapest arrival in each state, as each has other ways on. Otherwise the
  // cheapest.
  Arrivals go_to(const Arrivals& from, const Stop& stop, bool keeps_history) {
    std::map<Vertex, Arrival> best;
    const auto offer = [&](Arrival arrival) {
      const auto [known, is_new] =
          best.try_emplace(keeps_history ? arrival.exit.endpoint.vertex : 0, arrival);
      if (!is_new && arrival.cost < known->second.cost) known->second = std::move(arrival);
    };
    for (size_t before = 0; before < from.size(); ++before) {
      for (const Place& place : stop.places) {
        if (std::optional<Arrival> arrival = along_edge(from[before], before, place))
          offer(std::move(*arrival));
      }
    }
    std::map<Vertex, std::vector<Passage>> entries;
    for (const Passage& entry : passages_.of(stop, Direction::kBackward))
      entries[keeps_history ? entry.state : 0].push_back(entry);
    for (const auto& [state, same_state] : entries) {
      if (std::optional<Arrival> arrival = by_search(from, same_state)) offer(std::move(*arrival));
    }
    Arrivals found;
    for (auto& [state, arrival] : best) found.push_back(std::move(arrival));
    return found;
  }

 private:
  std::optional<Arrival> along_edge(const Arrival& from, size_t before, const Place& place) const {
    const Cost cost = cost_along(from.exit, place);
    if (cost == kInfinity || !from.exit.place) return std::nullopt;
    Place there = *from.exit.place;
    there.fraction = place.fraction_on(there.edge);
    return Arrival{{{from.exit.endpoint.vertex, there.cost_to(from.exit.end)}, there, from.exit.end},
                   from.cost + cost,
                   before,
                   in_costs({part_of_edge(*from.exit.place, there.fraction, cost), {}, std::nullopt},
                            router_.weighing())};
  }

  std::optional<Arrival> by_search(const Arrivals& from, std::span<const Passage> entries) {
    std::vector<Endpoint> starts(from.size());
    std::vector<Endpoint> ends(entries.size());
    std::ranges::transform(from, starts.begin(), [](const Arrival& at) {
      return Endpoint{at.exit.endpoint.vertex, at.cost + at.exit.endpoint.cost};
    });
    std::ranges::transform(entries, ends.begin(), &Passage::endpoint);
    std::vector<Endpoint> open = starts;
    std::erase_if(open, [](Endpoint start) { return start.cost == kInfinity; });
    const Cost cost = router_.search().distance_between(open, ends);
    if (cost == kInfinity) return std::nullopt;
    Path path;
    const VertexPair joined = router_.search().last_path(path);
    const size_t before = cheapest_at(starts, joined.source);
    const Passage& entry = entries[cheapest_at(ends, joined.target)];
    return Arrival{way_on(entry), cost, before,
                   leg_along(router_, from[before].exit, std::move(path), joined.target, entry)};
  }

  Router& router_;
  Passages passages_;
};

// Fills in the legs that end at the last stages, from the cheapest arrival back.
void take_legs(std::vector<Arrivals>& stages, std::span<std::optional<Leg>> legs) {
  if (stages.size() < 2) return;
  size_t chosen = std::ranges::min_element(stages.back(), {}, &Arrival::cost) - stages.back().begin();
  for (size_t stage = stages.size() - 1, leg = legs.size(); stage > 0; --stage) {
    legs[--leg] = std::move(stages[stage][chosen].leg);
    chosen = stages[stage][chosen].before;
  }
}

}  // namespace

std::optional<Stretch> part_of_edge(const Place& from, double to, Cost cost) {
  if (from.fraction == to) return std::nullopt;
  return Stretch{from.edge, from.fraction, to, cost};
}

Leg in_costs(Leg leg, Weighing weighing) {
  const auto take = [&](Cost& weight) { leg.weight += std::exchange(weight, weighing.cost_of(weight)); };
  if (leg.first) take(leg.first->cost);
  for (PathStep& step : leg.path) take(step.cost);
  if (leg.last) take(leg.last->cost);
  return leg;
}

Leg leg_along(Router& router, const Passage& exit, Path path, Vertex last, const Passage& entry) {
  Leg leg{std::nullopt, std::move(path), std::nullopt};
  if (router.states() != nullptr) router.states()->to_roads(leg.path, last);
  if (exit.place) leg.first = part_of_edge(*exit.place, exit.end, exit.endpoint.cost);
  if (entry.place)
    leg.last = part_of_edge({entry.place->edge, entry.end}, entry.place->fraction, entry.endpoint.cost);
  return in_costs(std::move(leg), router.weighing());
}

Path path_of(Network& network, Leg leg) {
  if (leg.first)
    leg.path.insert(leg.path.begin(), {GraphCursor(network.roads()).id(leg.first->edge.source),
                                       leg.first->edge.id, leg.first->cost});
  return std::move(leg.path);
}

std::vector<std::optional<Leg>> find_legs(Router& router, std::span<const Stop> stops) {
  std::vector<std::optional<Leg>> legs(std::max<size_t>(stops.size(), 1) - 1);
  Itinerary itinerary(router);
  std::vector<Arrivals> stages;
  for (size_t leg = 0; leg < legs.size(); ++leg) {
    check_interrupts();
    if (stages.empty()) stages.push_back(itinerary.start_at(stops[leg]));
    const bool goes_on = router.states() != nullptr && leg + 1 < legs.size();
    Arrivals next;
    if (!is_same_vertex(stops[leg], stops[leg + 1])) {
      next = itinerary.go_to(stages.back(), stops[leg + 1], goes_on);
    } else if (stages.back().empty()) {
      legs[leg] = Leg{};
    } else {
      for (const Arrival& there : stages.back()) next.push_back({there.exit, there.cost, next.size(), Leg{}});
    }
    const bool arrived = !next.empty();
    if (arrived) stages.push_back(std::move(next));
    if (arrived && goes_on) continue;
    take_legs(stages, std::span(legs).first(arrived ? leg + 1 : leg));
    stages.clear();
  }
  return legs;
}

void paths_via(Network& network, Router& router, std::span<const Vertex> vertices, const PathSink& sink) {
  if (router.states() == nullptr) {
    std::vector<VertexPair> pairs;
    for (size_t next = 1; next < vertices.size(); ++next)
      pairs.push_back({vertices[next - 1], vertices[next]});
    return router.paths(pairs, sink);
  }
  std::vector<Stop> stops(vertices.size());
  std::ranges::transform(vertices, stops.begin(), [](Vertex vertex) { return Stop{vertex}; });
  size_t number = 0;
  for (std::optional<Leg>& found : find_legs(router, stops)) {
    Path path = path_of(network, std::move(found).value_or(Leg{}));
    sink(number++, path);
  }
}

}  // namespace roadnet
