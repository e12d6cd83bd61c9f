#include "geo/contours.h"

#include <gtest/gtest.h>

#include <random>

#include "geo/cost_surface.h"

namespace roadnet {
namespace {

// By the crossings of a ray. The callers' points have coordinates that put them on no ring.
template <class Polygons>
bool covers(const Polygons& polygons, double x, double y) {
  bool inside = false;
  for (const auto& polygon : polygons) {
    for (const auto& ring : polygon) {
      for (size_t i = 0; i < ring.size(); ++i) {
        const auto a = ring[i];
        const auto b = ring[(i + 1) % ring.size()];
        if ((a.y > y) != (b.y > y) && x < a.x + (y - a.y) / (b.y - a.y) * (b.x - a.x)) inside = !inside;
      }
    }
  }
  return inside;
}

// Concentric squares about the corner (0, 0), inside at the given distances from it.
DepthField squares(std::initializer_list<int> distances, GridBounds bounds = {}) {
  DepthField field(bounds, kFarOutside);
  for (int x = -9; x <= 9; ++x) {
    for (int y = -9; y <= 9; ++y) {
      if (std::ranges::count(distances, std::max(std::abs(x), std::abs(y))) > 0) field[{x, y}] = -kFarOutside;
    }
  }
  return field;
}

TEST(Contours, HolesGoToThePolygonAroundThem) {
  DepthField field = squares({2, 8});
  const std::vector<GridPolygon> polygons = trace_contours(field);
  ASSERT_EQ(polygons.size(), 2U);
  for (const GridPolygon& polygon : polygons) {
    ASSERT_EQ(polygon.size(), 2U);
    EXPECT_EQ(polygon[0].size(), 8U);
    EXPECT_EQ(std::ranges::max(polygon[0]).x - std::ranges::max(polygon[1]).x, kStepsInCell);
  }
  fill_holes(field, 10);
  EXPECT_EQ(trace_contours(field)[0].size() + trace_contours(field)[1].size(), 3U);
  fill_holes(field, 300);
  ASSERT_EQ(trace_contours(field).size(), 1U);
  EXPECT_EQ(trace_contours(field)[0].size(), 1U);
}

TEST(Contours, AreSplitWhereTheGridWraps) {
  const std::vector<GridPolygon> halves = trace_contours(squares({0, 1, 2}, {{0, -99}, {128, 99}, true}));
  ASSERT_EQ(halves.size(), 2U);
  EXPECT_EQ(std::ranges::min(halves[0][0]).x, 0);
  EXPECT_EQ(std::ranges::max(halves[1][0]).x, 128 * kStepsInCell);
}

TEST(Contours, CoarserCoverCoversNoise) {
  std::mt19937 random(1);
  DepthField fine({}, kFarOutside);
  for (int i = 0; i < 900; ++i) fine[{i % 30 - 15, i / 30 - 15}] = static_cast<Depth>(random() % 300) - 220;
  const std::vector<GridPolygon> small = trace_contours(fine);
  const std::vector<GridPolygon> large = trace_contours(coarser_cover(fine));
  std::uniform_real_distribution<double> place(-16 * kStepsInCell, 16 * kStepsInCell);
  int inside = 0;
  for (int i = 0; i < 5000; ++i) {
    const Point point{place(random), place(random)};
    if (!covers(small, point.x, point.y)) continue;
    ++inside;
    ASSERT_TRUE(covers(large, point.x / 2, point.y / 2));
  }
  EXPECT_GT(inside, 200);
}

// One road east, whose cost is its length, and one beside it that is not reached.
std::vector<Polygon> along_a_road(Cost cost, Cost searched) {
  const std::array road{Point{0.3, 0.3}, Point{1e9, 0.3}};
  CostSurface surface({}, std::nullopt, 1);
  surface.add_reached(road, {0, 1e9}, {});
  surface.end_reached(searched);
  surface.add_road(std::array{Point{0.3, 2.3}, Point{100, 2.3}});
  return surface.area_within(cost);
}

TEST(CostSurface, StopsHalfWayToAnotherRoad) {
  const std::vector<Polygon> area = along_a_road(200, 200);
  EXPECT_TRUE(covers(area, 50.01, -1.51));
  EXPECT_FALSE(covers(area, 50.01, 2.31));
  EXPECT_TRUE(covers(area, 150.01, 2.31));
  EXPECT_FALSE(covers(area, 205.01, 0.31));
}

TEST(CostSurface, AnAreaDependsOnNoHigherCost) {
  for (const Cost cost : {0.0, 300.0, 20000.0}) {
    const std::vector<Polygon> area = along_a_road(cost, cost);
    EXPECT_TRUE(covers(area, cost + 0.31, 0.31));
    EXPECT_EQ(area, along_a_road(cost, 100000));
  }
}

}  // namespace
}  // namespace roadnet
