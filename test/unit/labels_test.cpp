#include <gtest/gtest.h>

#include "fixtures.h"
#include "index/labels/build.h"
#include "index/labels/type.h"
#include "network/building.h"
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

TEST_P(Labels, GoStaleOnAWriteAndComeBackWithTheirOptions) {
  build_labels(network, {Scheme::kNdl, 5, 7}, std::nullopt);
  generator.write(network, 6);
  EXPECT_THROW(routing_fault(network, kLabelsMethod, generator, 1), Error);
  EXPECT_EQ(routing_fault(network, kAutoMethod, generator, 2), "");
  refresh(network);
  EXPECT_EQ(routing_fault(network, kLabelsMethod, generator, 3), "");
  EXPECT_EQ(labels_type().status(*network.index(labels::Stored::kName)).options,
            R"({"scheme": "ndl", "fragment_size": 5, "k": 7})");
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
