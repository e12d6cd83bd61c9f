#include "query/tour.h"

#include <cmath>
#include <numeric>

#include "base/error.h"
#include "base/monitor.h"
#include "query/tour_search.h"

namespace roadnet {
namespace {

// Every shape is a cycle, once coming back to the first stop stands for all that follows the free stops.
TourCosts as_cycle(const TourCosts& costs, TourShape shape) {
  TourCosts cycle{costs.first_way, {}};
  if (shape.fixed_end) cycle.first_way.pop_back();
  cycle.cells.reserve(size_t{cycle.ways()} * cycle.ways());
  const auto home_from = [&](uint32_t way) { return shape.round_trip ? costs.at(way, 0) : 0; };
  for (uint32_t from = 0; from < cycle.ways(); ++from) {
    check_interrupts();
    Cost rest = shape.fixed_end ? kInfinity : home_from(from);
    for (uint32_t last = cycle.ways(); last < costs.ways(); ++last)
      rest = std::min(rest, costs.at(from, last) + home_from(last));
    cycle.cells.push_back(rest);
    for (uint32_t to = 1; to < cycle.ways(); ++to) cycle.cells.push_back(costs.at(from, to));
  }
  return cycle;
}

// Held and Karp's table: for each set of stops after the first, the cheapest walk through it to each way.
Tour exact_cycle(const TourCosts& costs) {
  const size_t ways = costs.ways();
  const uint32_t all = (1U << (costs.stops() - 1)) - 1;
  std::vector<uint32_t> stop_of;
  for (uint32_t stop = 0; stop < costs.stops(); ++stop) stop_of.resize(costs.first_way[stop + 1], stop);
  const auto bit_of = [&](size_t way) { return 1U << (stop_of[way] - 1); };
  std::vector<Cost> least((all + 1) * ways, kInfinity);
  std::vector<uint32_t> before(least.size());
  least[0] = 0;
  for (uint32_t set = 0; set < all; ++set) {
    check_interrupts();
    for (uint32_t from = 0; from < ways; ++from) {
      const Cost so_far = least[set * ways + from];
      for (size_t to = 1; so_far < kInfinity && to < ways; ++to) {
        const size_t cell = (set | bit_of(to)) * ways + to;
        if ((set & bit_of(to)) != 0 || !(so_far + costs.at(from, to) < least[cell])) continue;
        least[cell] = so_far + costs.at(from, to);
        before[cell] = from;
      }
    }
  }
  const auto total = [&](size_t way) { return least[all * ways + way] + costs.at(way, 0); };
  size_t way = 0;
  for (size_t other = 1; other < ways; ++other) way = total(other) < total(way) ? other : way;
  Tour tour{std::vector<uint32_t>(costs.stops()), total(way)};
  if (tour.cost == kInfinity) return search_cycle(costs);  // whose order shows a leg that is missing
  for (uint32_t set = all, place = costs.stops() - 1; place > 0; --place) {
    tour.order[place] = stop_of[way];
    set ^= bit_of(std::exchange(way, before[set * ways + way]));
  }
  return tour;
}

// Whether any chain of legs leads from the stop to each other, or in the backward direction to it.
std::vector<bool> joined_to(const TourCosts& costs, uint32_t stop, Direction direction) {
  std::vector<bool> is_joined(costs.stops());
  is_joined[stop] = true;
  for (std::vector<uint32_t> waiting{stop}; !waiting.empty();) {
    check_interrupts();
    const uint32_t at = waiting.back();
    waiting.pop_back();
    for (uint32_t other = 0; other < costs.stops(); ++other) {
      if (is_joined[other]) continue;
      is_joined[other] = (direction == Direction::kForward ? costs.between(at, other)
                                                           : costs.between(other, at)) < kInfinity;
      if (is_joined[other]) waiting.push_back(other);
    }
  }
  return is_joined;
}

}  // namespace

TourCosts TourCosts::of_stops(size_t stops, std::vector<Cost> cells) {
  assert(cells.size() == stops * stops);
  TourCosts costs{std::vector<uint32_t>(stops + 1), std::move(cells)};
  std::iota(costs.first_way.begin(), costs.first_way.end(), 0);
  return costs;
}

Cost TourCosts::between(uint32_t from, uint32_t to) const {
  Cost least = kInfinity;
  for (uint32_t row = first_way[from]; row < first_way[from + 1]; ++row) {
    for (uint32_t column = first_way[to]; column < first_way[to + 1]; ++column)
      least = std::min(least, at(row, column));
  }
  return least;
}

void require_tour_size(size_t stops) {
  if (stops <= kMostTourStops) return;
  throw Error(sqlstate::kLimitExceeded, concat("a tour has at most ", kMostTourStops, " stops, not ", stops),
              "Split the stops into several tours, for example with ST_ClusterKMeans.");
}

Tour find_tour(const TourCosts& costs, TourShape shape) {
  assert(costs.stops() > 0 && costs.first_way[1] == 1);
  Tour tour{{0}, 0};
  if (costs.stops() > 1) {
    TourCosts cycle = as_cycle(costs, shape);
    tour = cycle.stops() <= kMostExactStops ? exact_cycle(cycle) : search_cycle(std::move(cycle));
    if (shape.fixed_end) tour.order.push_back(costs.stops() - 1);
  }
  if (shape.round_trip) tour.order.push_back(0);
  return tour;
}

void throw_no_leg(uint32_t from, uint32_t to) {
  throw Error(sqlstate::kInvalidParameter,
              concat("point ", to + 1, " cannot be reached from point ", from + 1),
              "Leave one of them out. roadnet.diagnose shows a network's islands and one-way traps.");
}

void throw_no_tour(const TourCosts& costs, TourShape shape, const Tour& tour) {
  const auto require_joined = [&](uint32_t stop, Direction direction) {
    const std::vector<bool> is_joined = joined_to(costs, stop, direction);
    const auto other =
        static_cast<uint32_t>(std::find(is_joined.begin(), is_joined.end(), false) - is_joined.begin());
    if (other == costs.stops()) return;
    direction == Direction::kForward ? throw_no_leg(stop, other) : throw_no_leg(other, stop);
  };
  require_joined(0, Direction::kForward);
  if (shape.round_trip || shape.fixed_end) require_joined(tour.order.back(), Direction::kBackward);
  for (size_t next = 1; next < tour.order.size(); ++next) {
    const auto [from, to] = std::pair(tour.order[next - 1], tour.order[next]);
    if (costs.between(from, to) < kInfinity) continue;
    throw Error(sqlstate::kInvalidParameter,
                concat("found no order that visits every point: point ", to + 1,
                       " cannot be reached from point ", from + 1),
                "Leave one of them out, or give that leg a cost.");
  }
  throw Error(sqlstate::kInvalidParameter, "the costs of the tour add up to infinity", "Use smaller costs.");
}

}  // namespace roadnet
