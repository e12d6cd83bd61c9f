#include <gtest/gtest.h>
#include <sys/wait.h>
#include <unistd.h>

#include "fixtures.h"
#include "partition/flow_cut.h"
#include "partition/isolated.h"
#include "partition/separator_tree.h"

namespace roadnet::test {
namespace {

Adjacency adjacency_of(const EdgeTable& table) {
  std::vector<Edge> edges;
  for (const auto& entry : table) edges.push_back(entry.second);
  const NumberedEdges input(edges);
  return Adjacency::of(static_cast<Vertex>(input.ids.size()), input.ends);
}

TEST(SeparatorTree, BordersSeparateAndDoNotDependOnWorkers) {
  const Adjacency graph = adjacency_of(Generator(1, Costs::kReal).town(140));
  const SeparatorTree tree = build_separator_tree(graph, {1}).value();
  EXPECT_EQ(tree.order, build_separator_tree(graph, {3}).value().order);

  std::vector<Vertex> numbers(graph.size(), kNoVertex);
  for (Vertex vertex = 0; vertex < graph.size(); ++vertex) numbers[tree.order[vertex]] = vertex;
  ASSERT_EQ(std::ranges::count(numbers, kNoVertex), 0);
  const auto in_front = [&](const SeparatorTree::Node& node, Vertex vertex) {
    return vertex - node.first_vertex < node.rows ||
           std::ranges::binary_search(tree.borders_of(node), vertex);
  };
  for (const SeparatorTree::Node& node : tree.nodes) {
    for (Vertex vertex = node.first_vertex; vertex < node.first_vertex + node.rows; ++vertex) {
      for (const Vertex other : graph.around(tree.order[vertex])) {
        ASSERT_TRUE(numbers[other] < vertex || in_front(node, numbers[other]));
      }
    }
    for (const Vertex border : tree.borders_of(node))
      ASSERT_TRUE(in_front(tree.nodes.at(node.parent), border));
  }
}

// A grid of 60 by 20 with a river after column 35, and three bridges.
Adjacency two_banks() {
  std::vector<EdgeEnds> edges;
  for (Vertex vertex = 0; vertex < 1200; ++vertex) {
    const Vertex column = vertex / 20;
    if (vertex % 20 < 19) edges.push_back({vertex, vertex + 1});
    if (column < 59 && (column != 35 || vertex % 20 % 8 == 1)) edges.push_back({vertex, vertex + 20});
  }
  return Adjacency::of(1200, edges);
}

void expect_separates(const Adjacency& graph, std::span<const uint8_t> sides) {
  for (Vertex vertex = 0; vertex < graph.size(); ++vertex) {
    for (const Vertex other : graph.around(vertex)) ASSERT_NE(sides[vertex] + sides[other], 1);
  }
}

TEST(FlowCut, FindsTheBridges) {
  const Adjacency graph = two_banks();
  std::vector<uint8_t> across(graph.size());
  cut_across(graph, across);
  std::vector<uint8_t> straightened(graph.size(), 1);
  std::fill_n(straightened.begin(), 500, 0);
  std::fill_n(straightened.begin() + 500, 20, kSeparatorSide);
  straighten_cut(graph, straightened);
  for (const std::vector<uint8_t>& sides : {across, straightened}) {
    EXPECT_EQ(std::ranges::count(sides, kSeparatorSide), 3);
    expect_separates(graph, sides);
  }
}

TEST(FlowCut, SeparatesAnyConnectedGraph) {
  for (uint64_t seed = 0; seed < 40; ++seed) {
    std::vector<EdgeEnds> edges;
    for (Vertex vertex = 1; vertex < 300; ++vertex) {
      for (uint64_t i = 0; i <= seed % 3; ++i) {
        const auto back = static_cast<Vertex>(scramble(seed << 20 | vertex << 2 | i) %
                                              std::min<uint64_t>(vertex, 2 + seed));
        edges.push_back({vertex, vertex - 1 - back});
      }
    }
    const Adjacency graph = Adjacency::of(300, edges);
    std::vector<uint8_t> sides(graph.size());
    cut_across(graph, sides);
    const double first = cut_price(sides);
    expect_separates(graph, sides);
    straighten_cut(graph, sides);
    expect_separates(graph, sides);
    EXPECT_LE(cut_price(sides), first);
    EXPECT_LT(first, kInfinity);
  }
}

TEST(SeparatorTree, IsShallowOnAChain) {
  std::vector<EdgeEnds> chain;
  chain.reserve(50'000);
  for (Vertex vertex = 0; vertex < 50'000; ++vertex) chain.push_back({vertex, vertex + 1});
  const SeparatorTree tree = build_separator_tree(Adjacency::of(50'001, chain), {2}).value();
  std::vector<int> depths(tree.nodes.size());
  for (size_t i = tree.nodes.size() - 1; i-- > 0;) depths[i] = depths[tree.nodes[i].parent] + 1;
  EXPECT_LT(std::ranges::max(depths), 30);
}

TEST(SeparatorTree, RefusesAnExpander) {
  EXPECT_FALSE(build_separator_tree(adjacency_of(Generator(1, Costs::kReal).tangle(14'000, 70'000)), {2}));
}

TEST(Isolated, ReportsAChildThatExits) {
  EXPECT_THROW(run_isolated(
                   3, 2, [](size_t) { std::exit(0); }, [](size_t) {}),
               Error);
}

TEST(Isolated, LeavesNoChildWhenCancelled) {
  EXPECT_THROW(run_isolated(
                   2, 2, [](size_t) { pause(); }, [](size_t) { throw std::runtime_error("cancel"); }),
               std::runtime_error);
  EXPECT_EQ(waitpid(-1, nullptr, WNOHANG), -1);
}

}  // namespace
}  // namespace roadnet::test
