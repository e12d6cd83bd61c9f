#include <gtest/gtest.h>

#include "fixtures.h"
#include "index/hod/core.h"
#include "index/labels/type.h"
#include "network/building.h"
#include "network/following.h"
#include "query/router.h"
#include "storage/sorter.h"

namespace roadnet::test {
namespace {

class Hod : public SeededNetwork {};

INSTANTIATE_TEST_SUITE_P(Graphs, Hod, testing::Range(0, 12));

// The least memory holds a few dozen links, so that every round takes many windows and merges.
TEST_P(Hod, MatchesTheReferenceWithAnyMemory) {
  for (const size_t memory : {size_t{4} << 10, size_t{1} << 20}) {
    network.memory = memory;
    build_graph(network, Ordering::kHod);
    EXPECT_EQ(damage_of(network), "");
    EXPECT_EQ(routing_fault(network, kHierarchyMethod, generator, 5), "");
    EXPECT_EQ(tree_fault(network, generator), "");
  }
}

TEST_P(Hod, GoesStaleOnAWriteAndKeepsItsOrder) {
  build_graph(network, Ordering::kHod);
  generator.write(network, 6);
  EXPECT_THROW(routing_fault(network, kHierarchyMethod, generator, 1), Error);
  EXPECT_EQ(routing_fault(network, kAutoMethod, generator, 2), "");
  refresh(network);
  EXPECT_NE(Network(network).find<hod::Stored>(), nullptr);
  EXPECT_EQ(routing_fault(network, kHierarchyMethod, generator, 3), "");
}

TEST(HodOrder, IsTakenWhenTheEdgesDoNotFitAndLeavesASmallCore) {
  MemoryNetwork network;
  network.table = Generator(1, Costs::kSymmetric).town(40);
  network.edges_in_memory = network.table.size() - 1;
  build_graph(network, Ordering::kAuto);
  ASSERT_EQ(size_that_did_not_fit(network), network.table.size());
  EXPECT_LT(Network(network).find<hod::Stored>()->header.core_size, 160U);
  EXPECT_THROW(build_labels(network, kDefaultLabelOptions, std::nullopt), Error);

  network.table.begin()->second.cost += 1;
  follow_table(network, Urgency::kWrite);
  EXPECT_EQ(damage_of(network), "");
  EXPECT_EQ(Network(network).find<hod::Stored>(), nullptr);
}

TEST(HodOrder, GivesWayOnARefreshWithExactlyTheMemoryThatWasNamed) {
  for (const bool has_turns : {false, true}) {
    MemoryNetwork network;
    network.table = Generator(1, Costs::kSymmetric).town(12);
    network.has_turns = has_turns;
    network.edges_in_memory = 1;
    build_graph(network, Ordering::kAuto);
    const uint64_t size = size_that_did_not_fit(network).value_or(0);
    EXPECT_EQ(network.edges_warned_of, size);
    network.edges_in_memory = size - 1;
    build_graph(network, Ordering::kAuto);
    ASSERT_EQ(size_that_did_not_fit(network), size);
    network.edges_in_memory = size;
    refresh(network);
    EXPECT_EQ(size_that_did_not_fit(network), std::nullopt);
    EXPECT_EQ(Network(network).find<hod::Stored>(), nullptr);
    EXPECT_EQ(damage_of(network), "");
  }
}

// The core is a one-way ring that runs against the order of the ranks, so each pass gains one arc. They
// finish a short ring, and give a long one up to the searches.
TEST(HodCore, IsSearchedHoweverManyArcsItsPathsHave) {
  constexpr size_t kLanes = 8;
  for (const hod::Rank size : {10U, 300U}) {
    MemoryStore store;
    std::vector<uint64_t> starts(size + 1);
    std::iota(starts.begin(), starts.end(), 0);
    for (const auto& [direction, step] :
         {std::pair(Direction::kForward, size - 1), {Direction::kBackward, 1}}) {
      std::vector<hod::Arc> arcs(size);
      for (hod::Rank rank = 0; rank < size; ++rank) arcs[rank] = {(rank + step) % size, hod::kNoRank, 2};
      write_array(store, hod::starts_key(direction), starts);
      write_array(store, hod::arcs_key(direction), arcs);
    }
    store.publish();
    const hod::Stored stored{&store, {.vertex_count = size, .core_size = size}};
    DistanceTable table(size, kLanes);
    for (size_t lane = 0; lane < kLanes; ++lane) table.of(lane)[lane] = 0;
    hod::CoreSearch(stored, Direction::kForward).run(table, kLanes);
    for (hod::Rank rank = 0; rank < size; ++rank) {
      for (size_t lane = 0; lane < kLanes; ++lane)
        ASSERT_EQ(table.of(rank)[lane], (lane + size - rank) % size * 2);
    }
  }
}

TEST(Sorter, MergesInSeveralPasses) {
  struct Number {
    uint64_t value;
    uint64_t key() const { return value; }
  };
  MemoryNetwork network;
  network.memory = 1000;
  Sorter<Number> sorter(network.workspace());
  std::vector<uint64_t> expected(30'000);
  for (size_t i = 0; i < expected.size(); ++i) sorter.push({expected[i] = scramble(i) % 5000});
  std::ranges::sort(expected);
  std::vector<uint64_t> sorted;
  for (sorter.sort(); !sorter.empty(); sorter.pop()) sorted.push_back(sorter.top().value);
  EXPECT_EQ(sorted, expected);
}

}  // namespace
}  // namespace roadnet::test
