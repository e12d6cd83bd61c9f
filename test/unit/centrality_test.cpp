#include "query/centrality.h"

#include <gtest/gtest.h>

#include <boost/graph/adjacency_list.hpp>
#include <boost/graph/betweenness_centrality.hpp>

#include "fixtures.h"
#include "network/building.h"
#include "query/batch_sweeps.h"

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

// New edges give the separator order twins, and nodes out of their blocks' order.
TEST_P(Centrality, ASweepVisitsEachVertexWithinItsLimitOnce) {
  build();
  if (GetParam() < 3) generator.write(network, 6);
  Network opened(network);
  std::map<Vertex, VertexId> ids;
  for_each_road_vertex(opened, [&](Vertex vertex, VertexId id) { ids[vertex] = id; });
  const std::unique_ptr<LaneSweep> sweep = lane_sweep(opened, Direction::kForward, 16, 1 << 20);
  std::vector<Vertex> sources;
  for (const auto& [vertex, id] : ids) {
    if (vertex % 5 == 0 && sources.size() < std::min<size_t>(sweep->lanes(), 11)) sources.push_back(vertex);
  }
  for (const Cost limit : {0.0, 12.345, 234.567, kInfinity}) {
    std::map<Vertex, std::vector<Cost>> found;
    sweep->run(endpoints_at(sources), limit, [&](Vertex vertex, std::span<Cost> distances) {
      EXPECT_TRUE(found.try_emplace(vertex, distances.begin(), distances.end()).second);
      std::ranges::fill(distances, 0);
    });
    for (size_t lane = 0; lane < sources.size(); ++lane) {
      const std::map<VertexId, Cost> expected = reference_distances(network.table, ids[sources[lane]]);
      for (const auto& [vertex, id] : ids) {
        const Cost cost = found.contains(vertex) ? found[vertex][lane] : kInfinity;
        EXPECT_TRUE(expected.at(id) <= limit ? same_cost(cost, expected.at(id)) : cost > limit) << id;
      }
    }
  }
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
