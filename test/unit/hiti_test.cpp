#include <gtest/gtest.h>

#include "fixtures.h"
#include "index/hiti/distribution.h"
#include "index/hiti/type.h"
#include "network/building.h"
#include "query/router.h"

namespace roadnet::test {
namespace {

class Hiti : public SeededNetwork {
  void SetUp() override { build_graph(network, GetParam() < 8 ? Ordering::kSeparator : Ordering::kNone); }

 protected:
  std::string remote_fault() {
    return routing_fault(network, kHitiParallelMethod, generator, 1) +
           routing_fault(network, kHitiConcurrentMethod, generator, 1);
  }
};

INSTANTIATE_TEST_SUITE_P(Graphs, Hiti, testing::Range(0, 12));

TEST_P(Hiti, EveryMethodMatchesTheReference) {
  const auto partition = static_cast<hiti::Partition>(GetParam() / 2 % 2);
  for (const uint32_t levels : {0, 4}) {
    build_hiti(network, {levels, partition});
    EXPECT_EQ(damage_of(network), "");
    EXPECT_EQ(routing_fault(network, kHitiMethod, generator, 2), "") << levels;
    distribute(network, {"a", "b", "c", "d"}, 1);
    EXPECT_EQ(remote_fault(), "") << levels;
  }
}

TEST_P(Hiti, RefreshKeepsTheServersExact) {
  build_hiti(network, {3, hiti::Partition::kSeparator});
  distribute(network, {"a", "b", "c"}, 2);
  for (int round = 0; round < 2; ++round) {
    generator.write(network, 4);
    refresh(network);
    ASSERT_EQ(damage_of(network), "");
    network.servers().stopped = {round == 0 ? "a" : "c"};
    ASSERT_EQ(remote_fault(), "");
    network.servers().stopped = {};
  }
}

TEST(HitiEndpoints, ShareOneSearch) {
  Generator generator(1, Costs::kSymmetric);
  MemoryNetwork network;
  network.table = generator.town(30);
  build_graph(network, Ordering::kSeparator);
  build_hiti(network, {3, hiti::Partition::kSeparator});
  EXPECT_LT(work_of_several_ends(network, kHitiMethod, generator), 2);
}

TEST(HitiRefresh, SendsOnlyTheCellsAboveAChange) {
  MemoryNetwork network;
  network.table = Generator(1, Costs::kReal).town(30);
  build_graph(network, Ordering::kSeparator);
  build_hiti(network, {3, hiti::Partition::kSeparator});
  distribute(network, {"a", "b"}, 1);
  network.table.begin()->second.cost = 0.125;
  network.drop_index(kHierarchyIndex);
  build_graph(network, Ordering::kNone);  // numbers the vertices anew
  rebuild_stale_indexes(network);
  const int sent = std::stoi(network.notices.back().substr(std::strlen("sent ")));
  EXPECT_TRUE(sent >= 1 && sent <= 3) << network.notices.back();
}

TEST(HitiCell, RefusesAHeadWhoseOffsetsWouldWrap) {
  MemoryStore store;
  const hiti::CellRef ref{1, 1, 2};
  ByteWriter blob;
  blob.put(hiti::CellHead{ref, kMaxVertices, 0, 0, 1, sizeof(Cost), 2});
  blob.put(hiti::StoredChild{{1, 2, 1}, kMaxVertices});
  write_blob(store, hiti::cell_key(ref.serial), blob.bytes());
  store.publish();
  EXPECT_THROW(hiti::Cell(store, ref), Unreadable);
}

TEST(HitiPlacement, IsEvenForAnyNumberOfServers) {
  MemoryNetwork network;
  network.table = Generator(2, Costs::kSymmetric).town(50);
  build_graph(network, Ordering::kSeparator);
  build_hiti(network, {5, hiti::Partition::kSeparator});
  const std::vector<hiti::Entry> directory = hiti::read_directory(Network(network).require<hiti::Stored>());
  for (const uint32_t servers : {2, 3, 7, 16}) {
    hiti::Placement placement{0, std::vector<std::string>(servers), 2, {}, {}};
    placement.balance(directory);
    const std::vector<uint32_t> shards = placement.shards_of(directory);
    std::vector<uint64_t> loads(servers);
    uint64_t total = 0;
    for (size_t cell = 0; cell < directory.size(); ++cell) {
      ASSERT_TRUE(shards[cell] != hiti::kNoCell || directory[cell].ref.level > 1);
      if (shards[cell] == hiti::kNoCell) continue;
      total += directory[cell].bytes;
      EXPECT_NE(placement.holders_of(shards[cell])[0], placement.holders_of(shards[cell])[1]);
      for (const uint32_t server : placement.holders_of(shards[cell])) loads[server] += directory[cell].bytes;
    }
    EXPECT_LE(std::ranges::max(loads) * servers * 10, total * 2 * 13) << servers;
  }
}

}  // namespace
}  // namespace roadnet::test
