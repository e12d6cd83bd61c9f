// With turns a route cannot turn round at a stop, so what a leg costs depends on the leg before it. Each
// state in which a stop can be reached is then one of its ways, and the tour chooses among them.
#include "query/trip.h"

#include <map>

namespace roadnet {
namespace {

constexpr size_t kMostWays = 4096;  // whose matrix takes 128 MB

TourCosts costs_of_stops(Router& router, std::span<const Stop> stops) {
  MatrixSide side{{}, [](size_t, const Landing&) { return std::nullopt; }};
  for (const Stop& stop : stops) side.points.push_back({{stop}});
  std::vector<Cost> cells;
  cells.reserve(stops.size() * stops.size());
  point_matrix(router, side, side, {},
               [&](const PointRow& row) { cells.insert(cells.end(), row.costs.begin(), row.costs.end()); });
  return TourCosts::of_stops(stops.size(), std::move(cells));
}

struct StopWay {
  const Stop* stop;
  Vertex state;  // kNoVertex at the first stop, which may be left and come back to in any
  std::vector<Passage> exits;
};

// The cost of a leg that passes no junction; infinity if there is none.
Cost direct_cost(const StopWay& from, const StopWay& to) {
  if (is_same_vertex(*from.stop, *to.stop))
    return from.state == to.state || from.state == kNoVertex || to.state == kNoVertex ? 0 : kInfinity;
  Cost least = kInfinity;
  for (const Passage& exit : from.exits) {
    if (to.state != kNoVertex && to.state != exit.endpoint.vertex) continue;
    for (const Place& place : to.stop->places) least = std::min(least, cost_along(exit, place));
  }
  return least;
}

// Nothing without turns, if there are too many ways, or if a stop has none.
std::optional<TourCosts> costs_of_ways(Router& router, std::span<const Stop> stops) {
  if (router.states() == nullptr) return std::nullopt;
  const Passages passages(router.states(), router.avoided());
  TourCosts costs;
  std::vector<StopWay> ways;
  EndpointLists starts;
  EndpointLists ends;
  for (const Stop& stop : stops) {
    check_interrupts();
    const bool is_first = ways.empty();
    std::map<Vertex, std::vector<Passage>> entries;
    if (is_first) entries[kNoVertex];
    for (const Passage& entry : passages.of(stop, Direction::kBackward))
      entries[is_first ? kNoVertex : entry.state].push_back(entry);
    if (entries.empty() || ways.size() + entries.size() > kMostWays) return std::nullopt;
    for (const auto& [state, same_state] : entries) {
      ways.push_back(
          {&stop, state,
           is_first ? passages.of(stop, Direction::kForward) : std::vector{way_on(same_state[0])}});
      for (const Passage& exit : ways.back().exits) starts.values.push_back(exit.endpoint);
      for (const Passage& entry : same_state) ends.values.push_back(entry.endpoint);
      starts.end_list();
      ends.end_list();
    }
    costs.first_way.push_back(static_cast<uint32_t>(ways.size()));
  }
  costs.cells.reserve(ways.size() * ways.size());
  router.search().matrix(starts, ends, [&](size_t from, std::span<const Cost> row) {
    for (size_t to = 0; to < row.size(); ++to)
      costs.cells.push_back(std::min(row[to], direct_cost(ways[from], ways[to])));
  });
  return costs;
}

// If there is none, the last attempt throws the error that says why.
std::optional<Trip> try_trip(Router& router, std::span<const Stop> stops, TourShape shape,
                             bool is_last_attempt) {
  Tour tour{{}, kInfinity};
  if (const std::optional<TourCosts> costs = costs_of_ways(router, stops)) tour = find_tour(*costs, shape);
  if (tour.cost == kInfinity) {
    const TourCosts costs = costs_of_stops(router, stops);
    tour = find_tour(costs, shape);
    if (tour.cost == kInfinity && is_last_attempt) throw_no_tour(costs, shape, tour);
    if (tour.cost == kInfinity) return std::nullopt;
  }
  Trip trip{tour.order, {}, {}};
  for (const uint32_t stop : trip.order) trip.stops.push_back(stops[stop]);
  for (std::optional<Leg>& leg : find_legs(router, trip.stops)) {
    if (!leg && is_last_attempt) throw_no_leg(trip.order[trip.legs.size()], trip.order[trip.legs.size() + 1]);
    if (!leg) return std::nullopt;
    trip.legs.push_back(std::move(*leg));
  }
  return trip;
}

}  // namespace

Trip find_trip(Router& router, const MatrixSide& points, TourShape shape) {
  std::vector<Stop> stops;
  stops.reserve(points.points.size());
  for (const MapPoint& point : points.points) stops.push_back(point.nearest.stop);
  if (std::optional<Trip> trip = try_trip(router, stops, shape, false)) return std::move(*trip);
  for (size_t i = 0; i < stops.size(); ++i) {
    check_interrupts();
    if (const std::optional<Landing> moved = points.off_island(i, points.points[i].nearest))
      stops[i] = moved->stop;
  }
  return try_trip(router, stops, shape, true).value_or(Trip{});
}

}  // namespace roadnet
