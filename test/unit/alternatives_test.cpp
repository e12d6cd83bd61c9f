#include "query/alternatives.h"

#include "fixtures.h"
#include "network/building.h"

namespace roadnet::test {
namespace {

class Alternatives : public SeededNetwork {};

INSTANTIATE_TEST_SUITE_P(Graphs, Alternatives, testing::Range(4, 10));

TEST_P(Alternatives, ArePathsWithinTheLimits) {
  build_graph(network, GetParam() < 8 ? Ordering::kSeparator : Ordering::kNone);
  Network opened(network);
  Router router(opened, kAutoMethod, Wanted::kPaths);
  size_t others = 0;
  for (int pair = 0; pair < 30; ++pair) {
    const VertexId source = generator.any_vertex(network.table);
    const VertexId target = generator.any_vertex(network.table);
    const std::array stops{Stop{opened.graph().find(source)}, Stop{opened.graph().find(target)}};
    const std::optional<Leg> best = find_legs(router, stops)[0];
    if (!best) continue;
    const std::vector<Alternative> routes =
        find_alternatives(opened, router, stops[0], stops[1], *best, {4, 1.6, 0.7});
    EXPECT_TRUE(same_cost(routes[0].cost, reference_distances(network.table, source)[target]));
    for (const Alternative& route : routes) {
      EXPECT_EQ(path_fault(network.table, route.leg.path, source, target, route.cost), "");
      EXPECT_LE(route.cost, 1.6 * routes[0].cost);
      EXPECT_LE(route.overlap, 0.7);
    }
    others += routes.size() - 1;
  }
  EXPECT_GT(others, 0);
}

}  // namespace
}  // namespace roadnet::test
