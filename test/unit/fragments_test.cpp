#include <gtest/gtest.h>

#include "fixtures.h"
#include "index/fragments/inspect.h"
#include "index/fragments/query.h"
#include "index/fragments/query_order.h"
#include "index/fragments/type.h"
#include "network/building.h"
#include "network/following.h"
#include "query/router.h"

namespace roadnet::test {
namespace {

using fragments::Pruning;

// Two in three have a hierarchy to take the tree and the bounds from.
class Fragments : public SeededNetwork {
  void SetUp() override { build_graph(network, GetParam() < 8 ? Ordering::kSeparator : Ordering::kNone); }
};

INSTANTIATE_TEST_SUITE_P(Graphs, Fragments, testing::Range(0, 12));

TEST_P(Fragments, EveryMethodMatchesTheReference) {
  for (const uint32_t size : {2, 25, 100'000}) {
    build_fragments(network, {size, Pruning::kBoth, 1U + GetParam() % 3});
    EXPECT_EQ(damage_of(network), "");
    for (const Method method : {kFragmentsMethod, kBsdmMethod, kXhopMethod}) {
      EXPECT_EQ(routing_fault(network, method, generator, 1), "") << size << method;
      EXPECT_EQ(routing_fault(network, method, generator, 1, 5), "") << size << method;
    }
  }
}

TEST_P(Fragments, BoundsAreBounds) {
  build_fragments(network, {12, Pruning::kBoth, 1U + GetParam() % 4});
  Network opened(network);
  const fragments::Sketch sketch = fragments::read_sketch(opened.require<fragments::Stored>());
  GraphCursor cursor(opened.graph());
  EdgeTable reversed = network.table;
  for (auto& [id, edge] : reversed) std::swap(edge.cost, edge.reverse_cost);
  for (int trial = 0; trial < 10; ++trial) {
    const VertexId source = generator.any_vertex(network.table);
    const VertexId target = generator.any_vertex(network.table);
    if (source == target) continue;
    std::map<VertexId, Cost> ahead = reference_distances(reversed, target);
    for (const Pruning pruning : {Pruning::kBsdm, Pruning::kXhop}) {
      fragments::Query query(opened.require<fragments::Stored>(), pruning, {});
      query.distance_of({opened.graph().find(source), opened.graph().find(target)});
      EXPECT_GE(query.bounds().upper * (1 + 1e-9), ahead[source]);
      for (uint32_t set = 0; set < sketch.sets.size(); ++set) {
        for (const uint32_t number : sketch.members[set]) {
          EXPECT_LE(query.bounds().ahead[set], ahead[cursor.id(sketch.boundary[number])] * (1 + 1e-9));
        }
      }
    }
  }
}

TEST_P(Fragments, FollowCostChangesAndDeletesWithoutTheirBounds) {
  build_fragments(network, {15, Pruning::kBsdm, 0});
  for (int round = 0; round < 6 && !network.table.empty(); ++round) {
    Edge& edge =
        std::next(network.table.begin(), static_cast<int>(generator.below(network.table.size())))->second;
    const EdgeMention mention{edge.id, edge.source, edge.target};
    edge.cost = edge.cost == 0.25 ? kInfinity : 0.25;
    if (round % 3 == 2) network.table.erase(mention.id);
    follow_rows(network, std::array{mention});
    ASSERT_EQ(damage_of(network), "");
    ASSERT_EQ(routing_fault(network, kFragmentsMethod, generator, 1), "");
  }
  EXPECT_THROW(Router(*std::make_unique<Network>(network), kBsdmMethod), Error);
  generator.write(network, 8);
  refresh(network);
  EXPECT_EQ(routing_fault(network, kBsdmMethod, generator, 2), "");
}

class TownInFragments : public testing::Test {
 protected:
  TownInFragments() {
    network.table = generator.town(30);
    build_graph(network, Ordering::kSeparator);
    build_fragments(network, {25, Pruning::kBoth, 3});
  }

  std::vector<VertexPair> random_pairs(const Network& opened, size_t count) {
    std::vector<VertexPair> pairs(count);
    for (auto& [source, target] : pairs) {
      source = opened.graph().find(generator.any_vertex(network.table));
      target = opened.graph().find(generator.any_vertex(network.table));
    }
    return pairs;
  }

  Generator generator{1, Costs::kSymmetric};
  MemoryNetwork network;
};

// 0 and infinity are bounds too, but of no use.
TEST_F(TownInFragments, BoundsAreCloseAndPrune) {
  Network opened(network);
  const auto& stored = opened.require<fragments::Stored>();
  const fragments::Sketch sketch = fragments::read_sketch(stored);
  GraphCursor cursor(opened.graph());
  fragments::Query plain(stored, Pruning::kNone, {});
  std::vector<VertexPair> pairs = random_pairs(opened, 12);
  std::erase_if(pairs, [&](VertexPair pair) { return plain.distance_of(pair) == kInfinity; });
  for (const Pruning pruning : {Pruning::kBsdm, Pruning::kXhop}) {
    fragments::Query query(stored, pruning, {});
    Cost routes = 0;
    Cost uppers = 0;
    Cost rests = 0;
    Cost lowers = 0;
    for (const VertexPair pair : pairs) {
      const Cost route = query.distance_of(pair);
      routes += route;
      uppers += query.bounds().upper;
      std::map<VertexId, Cost> ahead = reference_distances(network.table, cursor.id(pair.target));
      for (uint32_t set = 0; set < sketch.sets.size(); ++set) {
        const Cost rest = ahead[cursor.id(sketch.boundary[sketch.members[set].front()])];
        if (rest > route) continue;
        rests += rest;
        lowers += query.bounds().ahead[set];
      }
    }
    EXPECT_LT(uppers, 1.3 * routes) << word_for(pruning);
    EXPECT_GT(lowers, 0.5 * rests) << word_for(pruning);
    EXPECT_LT(4 * query.counters().boundary_closed, 3 * plain.counters().boundary_closed)
        << word_for(pruning);
  }
}

// The best order would find one end of every query in the cache.
TEST_F(TownInFragments, TheQueryGraphSparesNearlyHalfTheReadsOfEnds) {
  Network opened(network);
  const std::vector<VertexPair> pairs = random_pairs(opened, 100);
  const auto reads = [&](bool is_ordered) {
    fragments::Query query(opened.require<fragments::Stored>(), Pruning::kBsdm, {});
    query.paths(pairs, {pairs.size(), 2, is_ordered}, [](size_t, const Path&) {});
    return static_cast<double>(query.end_fragments_read());
  };
  EXPECT_LT(reads(true), 0.65 * reads(false));
}

TEST(FragmentsEndpoints, ShareOneSearch) {
  Generator generator(1, Costs::kSymmetric);
  MemoryNetwork network;
  network.table = generator.town(30);
  build_graph(network, Ordering::kSeparator);
  build_fragments(network, {50, Pruning::kNone, 0});
  EXPECT_LT(work_of_several_ends(network, kFragmentsMethod, generator), 2);
}

TEST(QueryOrder, ReadsOnlyOneFragmentOfThePapersExampleTwice) {
  const std::vector<fragments::FragmentPair> queries{{6, 7}, {0, 1}, {8, 9}, {4, 2}, {5, 0}, {3, 8},
                                                     {1, 2}, {8, 6}, {2, 3}, {6, 4}, {1, 0}};
  std::vector<Vertex> cached;
  size_t reads = 0;
  const std::vector<size_t> order = fragments::order_queries(queries);
  for (const size_t query : order) {
    for (const Vertex end : {queries[query].source, queries[query].target})
      reads += std::ranges::count(cached, end) == 0;
    cached = {queries[query].source, queries[query].target};
  }
  EXPECT_EQ(order.size(), queries.size());
  EXPECT_EQ(reads, 11U);
}

}  // namespace
}  // namespace roadnet::test
