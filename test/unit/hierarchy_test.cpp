#include <gtest/gtest.h>

#include <numeric>

#include "fixtures.h"
#include "index/hierarchy/maintain.h"
#include "index/hierarchy/type.h"
#include "network/building.h"
#include "network/following.h"
#include "query/router.h"

namespace roadnet::test {
namespace {

class Seeded : public SeededNetwork {};

INSTANTIATE_TEST_SUITE_P(Graphs, Seeded, testing::Range(0, 18));

TEST_P(Seeded, EveryMethodMatchesTheReference) {
  build_graph(network, Ordering::kSeparator);
  EXPECT_EQ(damage_of(network), "");
  EXPECT_EQ(routing_fault(network, kHierarchyMethod, generator, 8), "");
  EXPECT_EQ(routing_fault(network, kDijkstraMethod, generator, 4), "");
  EXPECT_EQ(tree_fault(network, generator), "");
}

TEST_P(Seeded, HierarchyFollowsWrites) {
  build_graph(network, Ordering::kSeparator);
  for (int round = 0; round < 25; ++round) {
    generator.write(network, round == 20 ? 90 : 1 + round % 4);
    ASSERT_EQ(damage_of(network), "") << "round " << round;
    ASSERT_EQ(routing_fault(network, kHierarchyMethod, generator, 1), "") << "round " << round;
    ASSERT_EQ(round % 4 == 0 ? tree_fault(network, generator) : "", "") << "round " << round;
  }
  refresh(network);
  EXPECT_FALSE(hierarchy_type().status(*network.index(kHierarchyIndex)).patched);
  EXPECT_EQ(routing_fault(network, kHierarchyMethod, generator, 2), "");
}

class Large : public testing::Test {
 protected:
  void SetUp() override {
    network.table = generator.town(130);
    build_graph(network, Ordering::kSeparator);
  }
  MemoryStore& hierarchy() { return *network.index(kHierarchyIndex); }

  Generator generator{99, Costs::kReal};
  MemoryNetwork network;
};

TEST_F(Large, RoutesWithFewPinsBeforeAndAfterWrites) {
  EXPECT_EQ(routing_fault(network, kHierarchyMethod, generator, 2), "");
  EXPECT_LE(hierarchy().most_pins, 6);
  EXPECT_EQ(hierarchy().pins, 0);
  for (int round = 0; round < 4; ++round) generator.write(network, 4);
  EXPECT_EQ(damage_of(network), "");
  EXPECT_EQ(routing_fault(network, kHierarchyMethod, generator, 2), "");
}

TEST_F(Large, CostChangesRewriteFewChunks) {
  std::vector<size_t> rewritten;
  for (auto row = network.table.begin(); rewritten.size() < 15; std::advance(row, 1000)) {
    Edge& edge = row->second;
    edge.cost += 1;
    hierarchy().changed_chunks = 0;
    follow_rows(network, std::array{EdgeMention{edge.id, edge.source, edge.target}});
    rewritten.push_back(hierarchy().changed_chunks);
  }
  std::ranges::sort(rewritten);
  EXPECT_LT(rewritten[rewritten.size() / 2], hierarchy().contents.size() / 50);
}

TEST_F(Large, MatrixWithMoreTargetsThanOneTile) {
  Network opened(network);
  std::vector<Vertex> targets(opened.graph().header.vertex_slots);
  std::iota(targets.begin(), targets.end(), 0);
  ASSERT_GT(targets.size(), 16384U);
  GraphCursor cursor(opened.graph());
  const std::array<Vertex, 2> sources{kNoVertex, 9000};
  std::map<VertexId, Cost> expected = reference_distances(network.table, cursor.id(sources[1]));
  size_t right = 0;
  Router(opened, kHierarchyMethod).matrix(sources, targets, [&](size_t source, std::span<const Cost> row) {
    for (const Vertex target : targets)
      right += same_cost(row[target], source == 0 ? kInfinity : expected[cursor.id(target)]);
  });
  EXPECT_EQ(right, 2 * targets.size());

  std::vector<Cost> cells(2 * targets.size());
  Router(opened, kHierarchyMethod).fill_matrix(sources, targets, cells);
  EXPECT_EQ(std::ranges::count(cells.begin(), cells.begin() + std::ssize(targets), kInfinity),
            targets.size());
  for (const Vertex target : targets)
    ASSERT_TRUE(same_cost(cells[targets.size() + target], expected[cursor.id(target)]));
}

// The space holds a few chunks, and a ring that comes round many times.
TEST_F(Large, CopiesAndRecentPathsChangeNoPath) {
  for (int round = 0; round < 4; ++round) generator.write(network, 4);
  Network opened(network);
  std::vector<VertexPair> pairs(150);
  for (VertexPair& pair : pairs)
    pair = {static_cast<Vertex>(generator.below(300)), static_cast<Vertex>(9000 + generator.below(300))};
  const auto route_all = [&] {
    std::vector<std::tuple<VertexId, EdgeId, Cost>> steps;
    Router router(opened, kHierarchyMethod);
    for (const VertexPair pair : pairs) {
      router.distance(pair.source, pair.target);
      Path path;
      router.last_path(path);
      for (const PathStep& step : path) steps.emplace_back(step.from, step.edge, step.cost);
      EXPECT_TRUE(std::ranges::equal(router.last_edges(), path, {}, {}, &PathStep::edge));
    }
    return steps;
  };
  network.graph().reads = 0;
  const auto expected = route_all();
  const size_t reads = std::exchange(network.graph().reads, 0);
  CopySpace space;
  space.reset(64 << 10);
  for (MemoryStore* store : network.stores()) store->copies().restart_in(space);
  EXPECT_EQ(route_all(), expected);
  EXPECT_LT(network.graph().reads, reads * 2 / 3);
}

TEST(Hierarchy, GoesStaleOnABulkLoadAndRefreshMendsIt) {
  Generator generator(5, Costs::kSmallWhole);
  MemoryNetwork network;
  build_graph(network, Ordering::kAuto);
  network.table = generator.town(40);
  ASSERT_GT(network.table.size(), hierarchy::kMaxNewLinks);
  follow_table(network, Urgency::kWrite);
  EXPECT_EQ(network.notices.size(), 1U);
  EXPECT_THROW(routing_fault(network, kHierarchyMethod, generator, 1), Error);
  EXPECT_EQ(routing_fault(network, kAutoMethod, generator, 3), "");
  refresh(network);
  EXPECT_EQ(routing_fault(network, kHierarchyMethod, generator, 3), "");
}

TEST(Graph, FollowsAnEdgeThatMovedTwiceInAnyOrder) {
  MemoryNetwork network;
  network.table = {{1, {1, 10, 20, 1, 1}}, {2, {2, 20, 30, 1, 1}}};
  build_graph(network, Ordering::kAuto);
  network.table[1] = {1, 20, 50, 1, 1};
  follow_rows(network, std::array{EdgeMention{1, 30, 40}, EdgeMention{1, 20, 50}});
  follow_rows(network, std::array{EdgeMention{1, 10, 20}, EdgeMention{1, 30, 40}});
  EXPECT_EQ(damage_of(network), "");
  EXPECT_EQ(open_graph(network).find(10), kNoVertex);
  EXPECT_EQ(open_graph(network).header.edge_count, 2U);
}

}  // namespace
}  // namespace roadnet::test
