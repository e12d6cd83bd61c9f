#include "query/matching.h"

#include <gtest/gtest.h>

#include <cmath>
#include <random>

#include "index/network.h"
#include "memory_network.h"
#include "network/building.h"

namespace roadnet::test {
namespace {

Track track_through(const Points& points) {
  Track track{{}, {false}, 10};
  for (const Point point : points) track.fixes.push_back({point, std::nan("")});
  return track;
}

// Edge n runs east from vertex n to the next, and is 100 long.
class StraightRoad : public testing::Test, public RoadShapes {
 protected:
  StraightRoad() {
    for (EdgeId id = 0; id < 20; ++id) stores.table[id] = {id, id, id + 1, 10, 10};
  }

  static Points line_of(EdgeId id) {
    const double west = 100 * static_cast<double>(id);
    return {{west, 0}, {west + 100, 0}};
  }
  Shape shape(const StoredEdge& edge) override {
    const bool eastwards = GraphCursor(network_->roads()).id(edge.source) == edge.id;
    return {100, !eastwards, eastwards, line_of(edge.id)[0], line_of(edge.id)[1]};
  }
  void for_each_near(uint32_t fix, double /*reach*/, const NearVisitor& visit) override {
    for (const auto& [id, edge] : stores.table) visit(id, edge.source, nearest(id, track_.fixes[fix].at));
  }
  Polyline::Nearest nearest(EdgeId edge, Point point) override {
    return nearest_on(line_of(edge), point, track_.ruler);
  }

  // Each edge with its direction, and a bar between parts.
  std::string matched(const Points& points) {
    refresh(stores);
    network_.emplace(stores);
    track_ = track_through(points);
    Lanes lanes(network_->roads(), network_->turns(), *this, Lanes::Atlas());
    std::string text;
    uint32_t part = 1;
    for (const Match::Step& step : find_match(lanes, track_).steps) {
      text += concat(std::exchange(part, step.part) == step.part ? "" : "| ", lanes[step.lane].travel.edge,
                     lanes[step.lane].is_forward ? "> " : "< ");
    }
    return text;
  }

  MemoryNetwork stores;

 private:
  std::optional<Network> network_;
  Track track_{};
};

const Points kThereAndBack{{50, 0},  {110, 2}, {170, -3}, {230, 1}, {280, 0},
                           {220, 2}, {160, 0}, {105, 1},  {40, 0}};

TEST_F(StraightRoad, FillsAGap) { EXPECT_EQ(matched({{450, 3}, {50, -4}}), "4< 3< 2< 1< 0< "); }

TEST_F(StraightRoad, TurnsRound) { EXPECT_EQ(matched(kThereAndBack), "0> 1> 2> 2< 1< 0< "); }

TEST_F(StraightRoad, StartsAPartAtAForbiddenUTurn) {
  stores.has_turns = true;
  EXPECT_EQ(matched(kThereAndBack), "0> 1> 2> | 2< 1< 0< ");
}

TEST_F(StraightRoad, StartsAPartAtAClosedEdge) {
  stores.table[4].cost = kInfinity;
  EXPECT_EQ(matched({{50, 0}, {150, 0}, {250, 0}, {350, 0}, {550, 0}, {650, 0}, {750, 0}, {850, 0}}),
            "0> 1> 2> 3> | 5> 6> 7> 8> ");
}

TEST(Samples, StandingStillCountsSeldom) {
  std::mt19937_64 random(1);
  std::normal_distribution noise(0.0, 10.0);
  Points points(1000);
  for (Point& point : points) point = {noise(random), noise(random)};
  EXPECT_LT(samples_of(track_through(points)).size(), 50U);
}

TEST(Samples, ALeapIsLeftOutAndAGapIsNot) {
  std::vector<uint32_t> kept;
  for (const Sample sample : samples_of(
           track_through({{0, 0}, {20, 0}, {40, 500}, {60, 0}, {80, 0}, {900, 0}, {920, 0}, {940, 0}})))
    kept.push_back(sample.middle);
  EXPECT_EQ(kept, std::vector<uint32_t>({0, 1, 3, 4, 5, 6, 7}));
}

}  // namespace
}  // namespace roadnet::test
