#include <gtest/gtest.h>

#include "fixtures.h"
#include "index/labels/build.h"
#include "index/labels/type.h"
#include "network/building.h"
#include "network/following.h"
#include "network/verification.h"
#include "query/router.h"

namespace roadnet::test {
namespace {

using labels::Scheme;

size_t stored_bytes(MemoryNetwork& network) {
  size_t bytes = 0;
  for (const auto& chunk : network.index(labels::Stored::kName)->contents) bytes += chunk.second.size();
  return bytes;
}

class Labels : public SeededNetwork {
  void SetUp() override { build_graph(network, Ordering::kSeparator); }
};

INSTANTIATE_TEST_SUITE_P(Graphs, Labels, testing::Range(0, 9));

// Small pockets and regions bring every pairing of tiers into a few hundred random pairs.
TEST_P(Labels, EverySchemeMatchesTheReference) {
  for (const labels::Options options : {labels::Options{Scheme::kGl, 1, 1},
                                        {Scheme::kDl, 3, 1},
                                        {Scheme::kDl, 40, 1},
                                        {Scheme::kNdl, 2, 20},
                                        {Scheme::kNdl, 10, 8},
                                        {Scheme::kNdl, 4, 100'000}}) {
    build_labels(network, options, std::nullopt);
    EXPECT_EQ(routing_fault(network, kLabelsMethod, generator, 5), "") << options.pocket_size;
    EXPECT_TRUE(find_damage(network).empty());
  }
}

TEST_P(Labels, FollowCostsClosuresAndDeletes) {
  network.memory = GetParam() % 2 == 0 ? 1 : network.memory;  // the least makes it save after every node
  for (const labels::Options options :
       {labels::Options{Scheme::kGl, 1, 1}, {Scheme::kDl, 5, 1}, {Scheme::kNdl, 3, 8}}) {
    build_labels(network, options, std::nullopt);
    for (int round = 0; round < 4; ++round) {
      const Edge old = generator.any_edge(network.table);
      Edge& row = network.table[old.id] = generator.edge(old.source, old.target);
      row.id = old.id;
      if (round == 1) row.cost = 0.1;
      if (round == 2) row.reverse_cost = kInfinity;
      if (round == 3) network.table.erase(old.id);
      follow_rows(network, std::array{EdgeMention{old.id, old.source, old.target}});
      ASSERT_EQ(damage_of(network), "");
    }
    EXPECT_EQ(routing_fault(network, kLabelsMethod, generator, 2), "");
  }
}

TEST_P(Labels, GoStaleOnANewVertexAndComeBackWithTheirOptions) {
  build_labels(network, {Scheme::kNdl, 5, 7}, std::nullopt);
  const Edge added = generator.edge(generator.any_vertex(network.table), -5000);
  network.table[added.id] = added;
  follow_rows(network, std::array{EdgeMention{added.id, added.source, added.target}});
  EXPECT_THROW(routing_fault(network, kLabelsMethod, generator, 1), Error);
  EXPECT_EQ(routing_fault(network, kAutoMethod, generator, 2), "");
  refresh(network);
  EXPECT_EQ(routing_fault(network, kLabelsMethod, generator, 3), "");
  EXPECT_EQ(labels_type().status(*network.index(labels::Stored::kName)).options,
            R"({"scheme": "ndl", "fragment_size": 5, "k": 7})");
}

class TwoWayLabels : public testing::Test {
 protected:
  void SetUp() override {
    network.table = Generator(1, Costs::kSymmetric).town(12);
    build_graph(network, Ordering::kSeparator);
    build_labels(network, {Scheme::kGl, 1, 1}, std::nullopt);
  }

  void set_costs(Cost cost, Cost reverse_cost) {
    Edge& row = std::next(network.table.begin(), 100)->second;
    row = {row.id, row.source, row.target, cost, reverse_cost};
    follow_rows(network, std::array{EdgeMention{row.id, row.source, row.target}});
  }

  MemoryNetwork network;
};

TEST_F(TwoWayLabels, GrowOnlyOnceAndShrinkOnRefresh) {
  const size_t built = stored_bytes(network);
  set_costs(1, 1);
  EXPECT_EQ(stored_bytes(network), built);
  set_costs(0.1, 0.3);
  const size_t grown = stored_bytes(network);
  EXPECT_GT(grown, built);
  set_costs(1, 1);
  set_costs(0.1, 0.3);
  set_costs(1, 1);
  EXPECT_EQ(stored_bytes(network), grown);
  EXPECT_EQ(damage_of(network), "");
  refresh(network);
  EXPECT_EQ(stored_bytes(network), built);
}

TEST_F(TwoWayLabels, AreFoundWrongIfTheyMissARepair) {
  MemoryStore::Contents& contents = network.index(labels::Stored::kName)->contents;
  MemoryStore::Contents before = contents;
  set_costs(1, 1);
  before[chunk_key(kHeaderKey)] = contents[chunk_key(kHeaderKey)];
  contents = before;
  EXPECT_NE(damage_of(network), "");
}

TEST_F(TwoWayLabels, GoStaleIfDamagedAndLetTheWritePass) {
  network.index(labels::Stored::kName)->contents.erase(chunk_key(labels::kDirectoryKey));
  set_costs(1, 1);
  EXPECT_EQ(Network(network).find<labels::Stored>(), nullptr);
  EXPECT_EQ(damage_of(network), "");
}

TEST(LabelSize, IsEstimatedWellAndChoosesTheScheme) {
  MemoryNetwork stores;
  stores.table = Generator(1, Costs::kSymmetric).town(50);
  build_graph(stores, Ordering::kSeparator);
  Network network(stores);
  const labels::Builder builder(network.require<hierarchy::Stored>(), network.graph());
  for (const Scheme scheme : {Scheme::kGl, Scheme::kDl, Scheme::kNdl}) {
    const uint64_t estimate = builder.estimate_bytes({scheme, 16, 16});
    build_labels(stores, {Scheme::kAuto, 16, 16}, estimate);
    EXPECT_EQ(Network(stores).require<labels::Stored>().header.options.scheme, scheme);
    EXPECT_LE(stored_bytes(stores), estimate);
    EXPECT_GT(stored_bytes(stores), estimate * 3 / 4);
  }
  EXPECT_THROW(build_labels(stores, {Scheme::kAuto, 16, 16}, 1000), Error);
}

}  // namespace
}  // namespace roadnet::test
