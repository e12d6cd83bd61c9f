#include "query/centrality.h"

#include <gtest/gtest.h>

#include <boost/graph/adjacency_list.hpp>
#include <boost/graph/betweenness_centrality.hpp>

#include "fixtures.h"
#include "network/building.h"

namespace roadnet::test {
namespace {

class Centrality : public SeededNetwork {
 protected:
  void build() {
    build_graph(network, std::array{Ordering::kSeparator, Ordering::kHod, Ordering::kNone}[GetParam() / 3]);
  }

  static constexpr Sampling kAll{UINT64_MAX, 0, 1 << 20};
};

INSTANTIATE_TEST_SUITE_P(Graphs, Centrality, testing::Range(0, 9));

TEST_P(Centrality, ClosenessIsExactWhenAllAreSampled) {
  build();
  Network opened(network);
  size_t rows = 0;
  closeness(opened, kAll, [&](VertexId id, double found, double harmonic) {
    const std::map<VertexId, Cost> distances = reference_distances(network.table, id);
    const auto others = static_cast<double>(distances.size() - 1);
    double reached = -1;
    double sum = 0;
    double reciprocals = 0;
    for (const auto& [other, cost] : distances) {
      if (cost == kInfinity) continue;
      ++reached;
      sum += cost;
      reciprocals += cost > 0 ? 1 / cost : 0;
    }
    EXPECT_TRUE(same_cost(found, sum > 0 ? reached * reached / others / sum : 0)) << id;
    EXPECT_TRUE(same_cost(harmonic, reciprocals / others)) << id;
    ++rows;
  });
  EXPECT_EQ(rows, opened.graph().header.vertex_count);
}

// Boost cannot take free edges, so it gets whole costs on a scale where they cost 1.
TEST_P(Centrality, BetweennessMatchesBoost) {
  std::map<VertexId, size_t> numbers;
  boost::adjacency_list<boost::vecS, boost::vecS, boost::directedS, boost::no_property,
                        boost::property<boost::edge_weight_t, double>>
      graph(2 * network.table.size());
  for (auto& [id, edge] : network.table) {
    const size_t source = numbers.emplace(edge.source, numbers.size()).first->second;
    const size_t target = numbers.emplace(edge.target, numbers.size()).first->second;
    const auto add = [&](Cost& cost, size_t tail, size_t head) {
      if (cost < kInfinity) add_edge(tail, head, std::max(std::round(cost) * 10'000, 1.0), graph);
      cost = std::round(cost) / 10;  // ties that rounding hides
    };
    add(edge.cost, source, target);
    add(edge.reverse_cost, target, source);
  }
  std::vector<double> expected(num_vertices(graph));
  boost::brandes_betweenness_centrality(
      graph, boost::centrality_map(expected.data()).weight_map(get(boost::edge_weight, graph)));

  build();
  Network opened(network);
  betweenness(opened, kAll, [&](VertexId id, double found) {
    EXPECT_NEAR(found, expected[numbers.at(id)], 1e-6) << id;
    numbers.erase(id);
  });
  EXPECT_TRUE(numbers.empty());
}

}  // namespace
}  // namespace roadnet::test
