#include <gtest/gtest.h>

#include "fixtures.h"
#include "graph/edge_list.h"
#include "layout/clustering.h"
#include "layout/replay.h"

namespace roadnet::test {
namespace {

layout::LinkGraph links_of(const EdgeTable& table, int side) {
  layout::LinkGraph links;
  links.page_bytes = 2000;
  VertexNumbering numbering(0);
  for (const auto& [id, edge] : table) {
    const EdgeEnds ends = numbering.ends_of(edge);
    links.graph.edges.push_back({id, ends.source, ends.target, edge.cost, edge.reverse_cost});
    links.bytes.resize(numbering.ids.size());
    links.bytes[ends.source] += 30 + scramble(id) % 40;
  }
  links.graph.ids = numbering.ids;
  for (const VertexId id : links.graph.ids) {
    const VertexId crossing = (id + 50) / 3;
    const VertexId row = crossing / side;
    links.positions.push_back({static_cast<double>(crossing % side), static_cast<double>(row)});
  }
  return links;
}

double checked_cut(const layout::LinkGraph& links, Layout kind) {
  const layout::Pages pages = lay_out(links, kind, [](const std::string&) {});
  std::vector<Vertex> placed = pages.values;
  sort_without_repeats(placed);
  EXPECT_EQ(placed.size(), links.graph.size());
  EXPECT_EQ(pages.values.size(), links.graph.size());
  for (size_t page = 0; page < pages.size(); ++page) {
    uint64_t load = 0;
    uint64_t largest = 0;
    for (const Vertex vertex : pages[page]) {
      load += links.bytes[vertex];
      largest = std::max(largest, links.bytes[vertex]);
    }
    EXPECT_LE(load, std::max(links.page_bytes, largest)) << word_for(kind);
  }
  EXPECT_LE(pages.size(), 2 + std::reduce(links.bytes.begin(), links.bytes.end()) * 5 / 4 / links.page_bytes)
      << word_for(kind);
  return layout::cut_share(links, pages);
}

TEST(Layouts, FillPagesAndCutFewLinksOfATown) {
  const layout::LinkGraph links = links_of(Generator(1, Costs::kReal).town(50), 50);
  const double spatial = checked_cut(links, Layout::kSpc);
  EXPECT_GT(checked_cut(links, Layout::kRandom), 0.9);
  EXPECT_LT(checked_cut(links, Layout::kTopoC), 0.45);
  EXPECT_LT(spatial, 0.3);
  EXPECT_LT(checked_cut(links, Layout::kHybrid), spatial);
  EXPECT_LT(checked_cut(links, Layout::kTwpcCon), spatial);
  EXPECT_LT(checked_cut(links, Layout::kTwpcWgt), spatial);
}

TEST(Layouts, CopeWithHubsIslandsAndNothing) {
  Generator generator(2, Costs::kSmallWhole);
  EdgeTable table = generator.tangle(900, 500);
  for (VertexId arm = 0; arm < 600; ++arm) {
    const Edge edge = arm % 2 == 0 ? generator.edge(7, 1000 + arm) : generator.edge(1000 + arm, 8);
    table[edge.id] = edge;
  }
  for (size_t kind = 0; kind < Words<Layout>::kAll.size(); ++kind) {
    checked_cut(links_of(table, 30), Layout(kind));
    EXPECT_EQ(checked_cut(links_of({}, 1), Layout(kind)), 0);
  }
}

TEST(Layouts, WeightBreaksTheTieBetweenEqualCuts) {
  layout::LinkGraph ring{{{0, 1, 2, 3}, {{0, 0, 1, 1, 1}, {1, 1, 2, 9, 9}, {2, 2, 3, 1, 1}, {3, 3, 0, 9, 9}}},
                         {9, 9, 9, 9},
                         {},
                         20};
  for (int turn = 0; turn < 2; ++turn) {
    const std::vector<uint32_t> page_of = inverted(layout::two_way_pages(ring, true), 4).values;
    for (LocalEdge& edge : ring.graph.edges) {
      EXPECT_EQ(page_of[edge.source] != page_of[edge.target], edge.cost == 9);
      edge.cost = edge.reverse_cost = 10 - edge.cost;
    }
  }
}

TEST(Layouts, TopoCFollowsTravelWhicheverWayRowsAreStored) {
  layout::LinkGraph links{{}, std::vector<uint64_t>(40, 10), {}, 50};
  std::vector<EdgeEnds> travels;
  for (Vertex from = 0; from < links.bytes.size(); ++from) {
    links.graph.ids.push_back(from);
    for (const Vertex to : {from + 3, from + 7}) {
      if (to < links.bytes.size()) travels.push_back({from, to});
    }
  }
  for (const auto [from, to] : travels) {
    const auto id = static_cast<EdgeId>(links.graph.edges.size());
    links.graph.edges.push_back(scramble(id) % 2 == 0 ? LocalEdge{id, from, to, 1, kInfinity}
                                                      : LocalEdge{id, to, from, kInfinity, 1});
  }
  links.graph.edges.push_back({-1, 39, 0, kInfinity, kInfinity});  // a closed road makes no cycle
  const std::vector<Vertex> order = layout::topological_pages(links).values;
  for (const auto [from, to] : travels)
    EXPECT_TRUE(std::ranges::find(order, from) < std::ranges::find(order, to)) << from << " to " << to;
}

TEST(Replay, MissesWhatAnLruBufferWould) {
  const LocalGraph cycle{
      {0, 1, 2, 3},
      {{0, 0, 1, 1, kInfinity}, {1, 1, 2, 1, kInfinity}, {2, 2, 3, 1, kInfinity}, {3, 3, 0, 1, kInfinity}}};
  const std::vector<uint32_t> alternating{0, 1, 0, 1};
  EXPECT_EQ(layout::mean_page_misses(cycle, alternating, {1, 4, kInfinity, false}), 4);
  EXPECT_EQ(layout::mean_page_misses(cycle, alternating, {2, 4, kInfinity, false}), 2);
  EXPECT_EQ(layout::cross_page_share(cycle, alternating), 1);
}

}  // namespace
}  // namespace roadnet::test
