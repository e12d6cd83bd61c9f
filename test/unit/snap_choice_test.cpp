#include "geo/snap_choice.h"

#include <gtest/gtest.h>

namespace roadnet::test {
namespace {

using Ids = std::vector<EdgeId>;

SnapCandidate open_edge(EdgeId id, double distance) { return {{id, 0, 1, 1, 1}, {0.5, distance}}; }

Ids chosen(std::vector<SnapCandidate> candidates) {
  std::array<Ids, 2> results;
  for (Ids& ids : results) {
    SnapChoice choice(100);
    for (const SnapCandidate& candidate : candidates) choice.consider(candidate);
    for (const SnapCandidate& candidate : choice.chosen()) ids.push_back(candidate.edge.id);
    std::ranges::reverse(candidates);
  }
  EXPECT_EQ(results[0], results[1]) << "the order of arrival matters";
  return results[0];
}

TEST(SnapChoice, TakesEachOfTheNearestOnce) {
  EXPECT_EQ(chosen({open_edge(1, 5), open_edge(3, 2), open_edge(2, 2 + 1e-9), open_edge(3, 2)}), Ids({2, 3}));
}

TEST(SnapChoice, PassesOverClosedEdgesAndThoseBeyondTheLimit) {
  const SnapCandidate closed{{1, 0, 1, kInfinity, kInfinity}, {0.5, 1}};
  EXPECT_EQ(chosen({closed, open_edge(3, 3)}), Ids({3}));
  EXPECT_EQ(chosen({closed, open_edge(2, 101)}), Ids());
}

}  // namespace
}  // namespace roadnet::test
