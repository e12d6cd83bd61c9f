#include <gtest/gtest.h>

#include <set>

#include "fixtures.h"
#include "index/fragments/type.h"
#include "index/hiti/type.h"
#include "index/labels/type.h"
#include "network/building.h"
#include "network/following.h"
#include "query/legs.h"

namespace roadnet::test {
namespace {

// Searches over the last three edges of a route, which is all that a generated rule can ask about. It reads
// only the two tables.
class TurnReference {
 public:
  TurnReference(const MemoryNetwork& network, std::vector<EdgeId> avoided)
      : u_turn_(network.u_turn), avoided_(std::move(avoided)) {
    for (const auto& [id, edge] : network.table) {
      const bool is_one_way = edge.cost == kInfinity || edge.reverse_cost == kInfinity;
      if (edge.cost < kInfinity)
        exits_[edge.source].push_back({id, edge.source, edge.target, true, is_one_way, edge.cost});
      if (edge.reverse_cost < kInfinity)
        exits_[edge.target].push_back({id, edge.target, edge.source, false, is_one_way, edge.reverse_cost});
    }
    for (const TurnRule& rule : network.rules) rules_[rule.path.back()].push_back(rule);
  }

  // To every vertex, by way of `stop`.
  std::map<VertexId, Cost> distances(VertexId start, VertexId stop) {
    std::map<VertexId, Cost> found;
    std::set<std::pair<bool, Trail>> settled;
    std::set<std::tuple<Cost, bool, Trail>> queue{{0, start == stop, {}}};
    while (!queue.empty()) {
      const auto [cost, has_stopped, trail] = queue.extract(queue.begin()).value();
      if (!settled.emplace(has_stopped, trail).second) continue;
      const VertexId at = trail.empty() ? start : trail.back()->to;
      if (has_stopped) found.emplace(at, cost);
      for (const Leg& exit : exits_[at]) {
        const Cost step = cost_of(trail, exit);
        if (step < kInfinity) queue.emplace(cost + step, has_stopped || exit.to == stop, after(trail, exit));
      }
    }
    return found;
  }

  // A step does not say which way round a loop it goes, so both are tried.
  bool is_legal(std::span<const PathStep> path, VertexId start, VertexId end) {
    std::set<Trail> trails{{}};
    for (const PathStep& step : path) {
      if (step.from != start) return false;
      std::set<Trail> next;
      for (const Trail& trail : trails) {
        for (const Leg& exit : exits_[step.from]) {
          if (exit.edge == step.edge && same_cost(cost_of(trail, exit), step.cost))
            next.insert(after(trail, exit));
        }
      }
      if (next.empty()) return false;
      start = next.begin()->back()->to;
      trails = std::move(next);
    }
    return start == end;
  }

 private:
  struct Leg {
    EdgeId edge;
    VertexId from;
    VertexId to;
    bool is_forward;
    bool is_one_way;
    Cost cost;
  };
  using Trail = std::vector<const Leg*>;

  static Trail after(Trail trail, const Leg& exit) {
    if (trail.size() == 3) trail.erase(trail.begin());
    trail.push_back(&exit);
    return trail;
  }

  static bool turns_back(const Leg& last, const Leg& exit) {
    if (last.edge == exit.edge) return last.is_forward != exit.is_forward;
    return last.from != last.to && exit.to == last.from && last.is_one_way && exit.is_one_way;
  }

  Cost by_rules(const Trail& trail, const Leg& exit) {
    Cost sum = 0;
    for (const TurnRule& rule : rules_[exit.edge]) {
      const size_t before = rule.path.size() - 1;
      if (before <= trail.size() && rule.via.value_or(exit.from) == exit.from &&
          std::ranges::equal(std::span(trail).last(before), std::span(rule.path).first(before), {},
                             &Leg::edge))
        sum += rule.cost;
    }
    return sum;
  }

  Cost cost_of(const Trail& trail, const Leg& exit) {
    if (std::ranges::count(avoided_, exit.edge) > 0) return kInfinity;
    const Cost cost = by_rules(trail, exit) + exit.cost;
    if (trail.empty() || !turns_back(*trail.back(), exit)) return cost;
    const bool is_dead_end = std::ranges::all_of(exits_[exit.from], [&](const Leg& other) {
      return turns_back(*trail.back(), other) || by_rules(trail, other) == kInfinity;
    });
    return cost + u_turn_.value_or(is_dead_end ? 0 : kInfinity);
  }

  std::optional<Cost> u_turn_;
  std::vector<EdgeId> avoided_;
  std::map<VertexId, std::vector<Leg>> exits_;
  std::map<EdgeId, std::vector<TurnRule>> rules_;
};

Cost total_of(const Path& path) {
  Cost total = 0;
  for (const PathStep& step : path) total += step.cost;
  return total;
}

class Turns : public testing::TestWithParam<int> {
 protected:
  Turns() {
    network.table = GetParam() % 2 == 0 ? generator.town(5) : generator.tangle(20, 30);
    if (GetParam() % 5 == 4) give_each_direction_a_row();
    network.has_turns = true;
    network.u_turn =
        std::array<std::optional<Cost>, 4>{std::nullopt, 0, 2.5, kInfinity}.at(GetParam() / 2 % 4);
    while (network.rules.size() < network.table.size())
      network.rules.push_back(generator.rule(network.table));
    build_graph(network, Ordering::kSeparator);
  }

  void give_each_direction_a_row() {
    for (const auto& [id, edge] : EdgeTable(network.table)) {
      network.table[id + 1] = {id + 1, edge.target, edge.source, edge.reverse_cost, kInfinity};
      network.table[id].reverse_cost = kInfinity;
    }
  }

  void check(Method method, const std::vector<EdgeId>& avoided = {}) {
    SCOPED_TRACE(method);
    TurnReference reference(network, avoided);
    Network opened(network);
    Router router(opened, method, Wanted::kDistances, avoided);
    std::vector<VertexId> ids(10);
    std::vector<Vertex> vertices(ids.size());
    for (size_t i = 0; i < ids.size(); ++i)
      vertices[i] = opened.roads().find(ids[i] = generator.any_vertex(network.table));
    const auto direct = reference.distances(ids[0], ids[0]);
    const auto by_stop = reference.distances(ids[0], ids[1]);
    std::vector<Cost> row;
    router.matrix(std::span(vertices).first(1), vertices,
                  [&](size_t, std::span<const Cost> costs) { row.assign(costs.begin(), costs.end()); });
    for (size_t i = 0; i < ids.size(); ++i) {
      const auto expect_path = [&](const Path& path, Cost cost) {
        EXPECT_PRED2(same_cost, total_of(path), cost);
        EXPECT_TRUE(reference.is_legal(path, ids[0], ids[i])) << ids[0] << " to " << ids[i];
      };
      const Cost expected = direct.contains(ids[i]) ? direct.at(ids[i]) : kInfinity;
      EXPECT_PRED2(same_cost, row.at(i), expected);
      EXPECT_PRED2(same_cost, router.distance(vertices[0], vertices[i]), expected);
      Path path;
      router.last_path(path);
      if (expected < kInfinity) expect_path(path, expected);
      if (!by_stop.contains(ids[i])) continue;
      path.clear();
      paths_via(opened, router, std::array{vertices[0], vertices[1], vertices[i]},
                [&](size_t, const Path& leg) { path.insert(path.end(), leg.begin(), leg.end()); });
      expect_path(path, by_stop.at(ids[i]));
    }
  }

  Generator generator{static_cast<uint64_t>(GetParam()), static_cast<Costs>(GetParam() % 3)};
  MemoryNetwork network;
};

INSTANTIATE_TEST_SUITE_P(Graphs, Turns, testing::Range(0, 10));

TEST_P(Turns, AreObeyedByEveryMethod) {
  build_labels(network, {labels::Scheme::kNdl, 4, 3}, std::nullopt);
  build_fragments(network, {20, fragments::Pruning::kBoth, 2});
  build_hiti(network, {2, hiti::Partition::kSeparator});
  EXPECT_EQ(damage_of(network), "");
  const std::vector avoided{generator.any_edge(network.table).id, generator.any_edge(network.table).id};
  check(kDijkstraMethod);
  check(kDijkstraMethod, avoided);
  check(kHierarchyMethod);
  check(kLabelsMethod);
  check(hiti_type().methods().front());
  for (const Method method : fragments_type().methods()) check(method, avoided);
  network.memory = 4 << 10;
  network.drop_index(labels::Stored::kName);
  build_graph(network, Ordering::kHod);
  check(kHierarchyMethod);
}

TEST_P(Turns, FollowWritesToBothTables) {
  for (int round = 0; round < 12; ++round) {
    round % 2 == 0 ? generator.write(network, 1 + round) : generator.write_rules(network, round);
    ASSERT_EQ(damage_of(network), "");
    ASSERT_TRUE(matches_table(network));
    check(kAutoMethod);
  }
  network.rules.resize(network.rules.size() / 2);
  follow_table(network, Urgency::kWrite);
  ASSERT_EQ(damage_of(network), "");
  check(kAutoMethod);
}

TEST(IncompleteRules, AreCountedThoughNothingChanges) {
  for (const Ordering ordering : {Ordering::kSeparator, Ordering::kHod}) {
    MemoryNetwork network;
    network.table = Generator(1, Costs::kSymmetric).town(3);
    network.has_turns = true;
    build_graph(network, ordering);
    network.rules.resize(2);
    follow_table(network, Urgency::kWrite);
    EXPECT_EQ(network.rules_passed_over, 2U);
  }
}

}  // namespace
}  // namespace roadnet::test
