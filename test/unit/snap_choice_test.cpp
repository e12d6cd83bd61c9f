#include "geo/snap_choice.h"

#include <gtest/gtest.h>

namespace roadnet::test {
namespace {

constexpr EdgeId kIsland = 9;

SnapCandidate open_edge(EdgeId id, double distance) { return {{id, 0, 1, 1, 1}, {0.5, distance}}; }

std::optional<EdgeId> chosen(std::vector<SnapCandidate> candidates, const std::vector<EdgeId>& avoided = {}) {
  std::vector<std::optional<EdgeId>> results;
  for (int pass = 0; pass < 2; ++pass) {
    SnapChoice choice(100, avoided, [](const StoredEdge& edge) { return edge.id != kIsland; });
    for (const SnapCandidate& candidate : candidates) {
      if (choice.could_use(candidate.nearest.distance)) choice.consider(candidate);
    }
    const std::optional<SnapCandidate>& best = choice.best();
    results.push_back(best ? std::optional(best->edge.id) : std::nullopt);
    std::ranges::reverse(candidates);
  }
  EXPECT_EQ(results[0], results[1]) << "the order of arrival matters";
  return results[0];
}

TEST(SnapChoice, TakesTheNearestAndThenTheLeastId) {
  EXPECT_EQ(chosen({open_edge(1, 5), open_edge(3, 2), open_edge(2, 2)}), 2);
}

TEST(SnapChoice, PassesOverClosedAndAvoidedEdges) {
  const SnapCandidate closed{{1, 0, 1, kInfinity, kInfinity}, {0.5, 1}};
  EXPECT_EQ(chosen({closed, open_edge(2, 2), open_edge(3, 3)}, {2}), 3);
  EXPECT_EQ(chosen({closed}), std::nullopt);
}

TEST(SnapChoice, LeavesAnIslandOnlyForARoadWithinReach) {
  EXPECT_EQ(chosen({open_edge(kIsland, 1), open_edge(2, 99)}), 2);
  EXPECT_EQ(chosen({open_edge(kIsland, 1), open_edge(2, 101)}), kIsland);
}

}  // namespace
}  // namespace roadnet::test
