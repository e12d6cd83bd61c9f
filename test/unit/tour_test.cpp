#include "query/tour.h"

#include <gtest/gtest.h>

#include <algorithm>
#include <numeric>
#include <random>

#include "query/tour_search.h"

namespace roadnet::test {
namespace {

TourCosts random_costs(std::mt19937_64& random, uint32_t stops, uint32_t most_ways) {
  TourCosts costs{{0, 1}, {}};
  while (costs.stops() < stops) costs.first_way.push_back(costs.ways() + 1 + random() % most_ways);
  costs.cells.resize(size_t{costs.ways()} * costs.ways());
  for (Cost& cost : costs.cells) cost = random() % 8 == 0 ? kInfinity : static_cast<Cost>(random() % 100);
  return costs;
}

// With the best choice of ways.
Cost cost_of(const TourCosts& costs, std::span<const uint32_t> order, uint32_t way = 0) {
  if (order.size() == 1) return 0;
  Cost least = kInfinity;
  for (uint32_t next = costs.first_way[order[1]]; next < costs.first_way[order[1] + 1]; ++next)
    least = std::min(least, costs.at(way, next) + cost_of(costs, order.subspan(1), next));
  return least;
}

TEST(Tour, IsTheBestOfAllOrders) {
  for (uint32_t seed = 0; seed < 120; ++seed) {
    std::mt19937_64 random(seed);
    const TourCosts costs = random_costs(random, 2 + seed % 5, 1 + seed % 3);
    const TourShape shape{seed / 2 % 2 == 0, seed % 2 == 0};
    std::vector<uint32_t> order(costs.stops());
    std::iota(order.begin(), order.end(), 0);
    if (shape.round_trip) order.push_back(0);
    Cost best = kInfinity;
    do {
      best = std::min(best, cost_of(costs, order));
    } while (
        std::next_permutation(order.begin() + 1, order.begin() + costs.stops() - (shape.fixed_end ? 1 : 0)));
    const Tour tour = find_tour(costs, shape);
    EXPECT_EQ(tour.cost, best) << seed;
    EXPECT_EQ(cost_of(costs, tour.order), best) << seed;
    EXPECT_TRUE(std::ranges::is_permutation(tour.order, order)) << seed;
  }
}

TEST(Tour, TheSearchComesCloseToTheExactAnswer) {
  Cost found = 0;
  Cost best = 0;
  for (uint32_t seed = 0; seed < 20; ++seed) {
    std::mt19937_64 random(seed);
    const TourCosts costs = random_costs(random, 10, 1 + seed % 2);
    Tour tour = search_cycle(costs);
    tour.order.push_back(0);
    EXPECT_LE(cost_of(costs, tour.order), tour.cost);
    found += tour.cost;
    best += find_tour(costs, {true, false}).cost;
  }
  EXPECT_GE(found, best);
  EXPECT_LE(found, 1.05 * best);
}

TEST(Tour, FindsTheOnlyOrderDownAOneWayStreet) {
  constexpr size_t kStops = 41;
  const auto position = [](size_t stop) { return stop * 17 % kStops; };
  std::vector<Cost> cells;
  cells.reserve(kStops * kStops);
  for (size_t cell = 0; cell < kStops * kStops; ++cell)
    cells.push_back(position(cell / kStops) <= position(cell % kStops) ? 1 : kInfinity);
  const Tour tour = find_tour(TourCosts::of_stops(kStops, cells), {false, false});
  EXPECT_EQ(tour.cost, kStops - 1);
  EXPECT_TRUE(std::ranges::is_sorted(tour.order, {}, position));
}

}  // namespace
}  // namespace roadnet::test
