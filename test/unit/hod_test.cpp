#include <gtest/gtest.h>

#include "fixtures.h"
#include "index/hod/format.h"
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
  ASSERT_EQ(network.notices.size(), 1U);
  EXPECT_LT(Network(network).find<hod::Stored>()->header.core_size, 160U);
  EXPECT_THROW(build_labels(network, kDefaultLabelOptions, std::nullopt), Error);

  network.table.begin()->second.cost += 1;
  follow_table(network, Urgency::kWrite);
  EXPECT_EQ(damage_of(network), "");
  EXPECT_EQ(Network(network).find<hod::Stored>(), nullptr);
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
