#include <gtest/gtest.h>

#include "fixtures.h"
#include "index/hiti/distribution.h"
#include "index/hiti/estimates.h"
#include "index/hiti/simulation.h"
#include "index/hiti/type.h"
#include "network/building.h"
#include "query/router.h"

namespace roadnet::test {
namespace {

// For each vertex of the root and a target in each child: the estimate, and the distance that it stands for.
std::array<std::vector<Cost>, 2> estimated_and_exact(const hiti::Stored& stored, Generator& generator) {
  hiti::CellSearch search(hiti::Cell(*stored.store, hiti::read_directory(stored).back().ref),
                          Direction::kBackward);
  hiti::Estimates estimates = hiti::Estimates::of(*stored.store, search.cell()).value();
  std::array<std::vector<Cost>, 2> found;
  for (uint32_t number = 0; number < search.cell().child_count(); ++number) {
    const hiti::Cell::Child child = search.cell().child(number);
    std::vector<Cost> costs(child.size);
    search.restart();
    for (Vertex i = 0; i < child.size; ++i)
      search.start_at(child.first + i, costs[i] = static_cast<Cost>(generator.below(9)));
    hiti::Goal anywhere;
    search.run(anywhere);
    std::ranges::copy(estimates.to_ends(std::array{hiti::Goal::Target{number, costs}}, kInfinity),
                      std::back_inserter(found[0]));
    std::ranges::copy(search.distances(), std::back_inserter(found[1]));
  }
  return found;
}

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

TEST_P(Hiti, EstimatesAreLowerBounds) {
  build_hiti(network, {3, hiti::Partition::kSeparator});
  Network opened(network);
  const auto [estimated, exact] = estimated_and_exact(opened.require<hiti::Stored>(), generator);
  for (size_t i = 0; i < exact.size(); ++i) EXPECT_LE(estimated[i], exact[i] * (1 + 1e-12));
}

class TownInCells : public testing::Test {
 protected:
  TownInCells() {
    network.table = generator.town(30);
    build_graph(network, Ordering::kSeparator);
    build_hiti(network, {3, hiti::Partition::kSeparator});
  }

  std::vector<Vertex> random_vertices(size_t count) {
    const Network opened(network);
    std::vector<Vertex> vertices(count);
    for (Vertex& vertex : vertices) vertex = opened.graph().find(generator.any_vertex(network.table));
    return vertices;
  }
  std::vector<VertexPair> random_pairs(size_t count) {
    std::vector<VertexPair> pairs(count);
    const std::vector<Vertex> ends = random_vertices(2 * count);
    for (size_t i = 0; i < count; ++i) pairs[i] = {ends[i], ends[count + i]};
    return pairs;
  }
  ChunkStore& cells() { return *network.index(hiti::Stored::kName); }
  std::vector<hiti::Entry> directory() {
    return hiti::read_directory(Network(network).require<hiti::Stored>());
  }

  Generator generator{1, Costs::kSymmetric};
  MemoryNetwork network;
};

TEST_F(TownInCells, SeveralEndsShareOneSearch) {
  distribute(network, {"a", "b", "c"}, 1);
  for (const Method method : hiti_type().methods())
    EXPECT_LT(work_of_several_ends(network, method, generator), 2) << method;
}

TEST_F(TownInCells, EstimatesAreCloseAndSpareWork) {
  Network opened(network);
  const auto [estimated, exact] = estimated_and_exact(opened.require<hiti::Stored>(), generator);
  Cost estimates = 0;
  Cost distances = 0;
  for (size_t i = 0; i < exact.size(); ++i) {
    if (exact[i] == kInfinity) continue;
    estimates += estimated[i];
    distances += exact[i];
  }
  EXPECT_GT(estimates, 0.7 * distances);

  const std::vector<VertexPair> pairs = random_pairs(30);
  const auto links_read = [&] {
    Router router(opened, kHitiMethod);
    for (const VertexPair pair : pairs) router.distance(pair.source, pair.target);
    return static_cast<double>(router.counters().arcs_relaxed);
  };
  const double with_estimates = links_read();
  for (const hiti::Entry& entry : directory()) {
    std::vector<std::byte> without;
    BlobReader(cells(), hiti::cell_key(entry.ref.serial))
        .copy(0, hiti::Cell(cells(), entry.ref).bytes(), without);
    write_blob(cells(), hiti::cell_key(entry.ref.serial), without);
  }
  network.publish();
  EXPECT_LT(with_estimates, 0.9 * links_read());
  EXPECT_EQ(routing_fault(network, kHitiMethod, generator, 1), "");
}

TEST_F(TownInCells, AMatrixSearchesOnceFromEachStartAndEnd) {
  distribute(network, {"a", "b", "c"}, 1);
  Network opened(network);
  const std::vector<Vertex> vertices = random_vertices(12);
  for (const Method method : hiti_type().methods()) {
    const auto links_read = [&](std::span<const Vertex> sources, std::span<const Vertex> targets) {
      Router router(opened, method);
      router.matrix(sources, targets, [](size_t, std::span<const Cost>) {});
      return router.counters().arcs_relaxed;
    };
    uint64_t diagonal = 0;
    for (const Vertex& vertex : vertices) diagonal += links_read({&vertex, 1}, {&vertex, 1});
    EXPECT_EQ(links_read(vertices, vertices), diagonal) << method;
  }
}

TEST_F(TownInCells, AWideMatrixIsTakenInTiles) {
  Network opened(network);
  const std::vector<Vertex> sources = random_vertices(2);
  std::vector<Vertex> targets(20'001, kNoVertex);
  for (size_t column = 0; column < targets.size(); column += 5000) targets[column] = random_vertices(1)[0];
  const auto cells_by = [&](Method method) {
    std::vector<Cost> all;
    Router(opened, method).matrix(sources, targets, [&](size_t, std::span<const Cost> row) {
      all.insert(all.end(), row.begin(), row.end());
    });
    return all;
  };
  EXPECT_TRUE(std::ranges::equal(cells_by(kHitiMethod), cells_by(kDijkstraMethod), same_cost));
}

TEST_F(TownInCells, MoreServersShortenTheChainOfABatch) {
  Network opened(network);
  const std::vector<VertexPair> pairs = random_pairs(40);
  for (const Method method : {kHitiParallelMethod, kHitiConcurrentMethod}) {
    const auto chain_on = [&](size_t count) {
      hiti::Placement placement{0, std::vector<std::string>(count), 1, {}, {}};
      placement.balance(directory());
      hiti::SimulatedServers servers(cells());
      const auto query = remote_query(opened, method, placement, servers);
      query->paths(pairs, [](size_t, const Path&) {});
      return query->counters().longest_chain;
    };
    EXPECT_LT(3 * chain_on(8), 2 * chain_on(2)) << method;
  }
}

TEST_F(TownInCells, TheCoordinatorSearchesUpperCellsThatNoServerWasSent) {
  distribute(network, {"a", "b", "c"}, 1);
  hiti::Placement placement = placement_of(Network(network).require<hiti::Stored>()).value();
  placement.shares_upper_cells = false;
  placement.write(cells());
  network.publish();
  for (auto& [name, store] : network.servers().stores) {
    write_blob(store, hiti::cell_key(directory().back().ref.serial), {});
    store.publish();
  }
  for (const Method method : {kHitiParallelMethod, kHitiConcurrentMethod})
    EXPECT_EQ(routing_fault(network, method, generator, 1), "") << method;
}

TEST_F(TownInCells, AServerAnswersTasksOfTheFirstForm) {
  Network opened(network);
  const Vertex start = random_vertices(1)[0];
  hiti::CellChain chain = hiti::chain_of(opened.require<hiti::Stored>(), start);
  chain.pop_back();
  RecordBuilder request;
  request.put(uint32_t{0});  // the distances of ends
  request.put(chain.back().cell);
  request.put_counted(chain);
  request.put_counted(hiti::CellChain());
  request.put(uint64_t{0});
  request.put_costs({});
  request.put(kInfinity);

  hiti::Spah spah(cells());
  spah.climb_alone(Direction::kForward, {{chain}});
  RecordBuilder expected;
  expected.put(kInfinity);
  expected.put_costs(spah.boundary_costs(Direction::kForward));
  expected.put_costs({});
  for (const uint64_t count :
       {uint64_t{0}, uint64_t{0}, spah.counters().vertices_settled, spah.counters().arcs_relaxed})
    expected.put(count);
  EXPECT_EQ(hiti::run_tasks(cells(), request.bytes(), hiti::Operation::kSearchInFirstForm),
            expected.release());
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
  EXPECT_TRUE(sent >= 1 && sent <= 7) << network.notices.back();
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
