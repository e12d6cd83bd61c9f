#include "index/hod/inspect.h"

#include "base/monitor.h"
#include "index/hod/sweep.h"

namespace roadnet::hod {
namespace {

constexpr Vertex kTrialSweeps = 2;

class Explanation {
 public:
  Explanation(const Stored& stored, const StoredGraph& graph)
      : stored_(stored),
        cursor_(graph),
        leaving_(stored, Direction::kForward),
        arriving_(stored, Direction::kBackward) {
    RankReader ranks(stored);
    std::vector<VertexId> by_vertex;
    for (Vertex vertex = 0; vertex < stored.header.vertex_count; ++vertex) {
      check_interrupts_at(vertex);
      by_vertex.push_back(cursor_.id(vertex));
      ranks_.push_back(ranks.rank_of(vertex));
    }
    for (Rank rank = 0; rank < ranks_.size(); ++rank) {
      check_interrupts_at(rank);
      const Vertex vertex = ranks.vertex_at(rank);
      stored.store->require(ranks_[vertex] == rank, "A vertex is not at its rank.");
      ids_.push_back(by_vertex[vertex]);
    }
  }

  void run(const ShortcutVisitor& visit) {
    std::array readers{ArcReader(stored_, Direction::kForward), ArcReader(stored_, Direction::kBackward)};
    for (Vertex vertex = 0; vertex < ranks_.size(); ++vertex) {
      check_interrupts();
      halves_.clear();
      cursor_.for_each_edge(
          vertex, [&](const HalfEdge& half, uint32_t) { halves_.emplace_back(ranks_[half.other], half); });
      std::ranges::stable_sort(halves_, {}, &PlacedHalf::first);
      const Rank rank = ranks_[vertex];
      readers[0].for_each_arc(
          rank, [&](const Arc& arc) { visit(explain(rank, arc.other, arc, Direction::kForward)); });
      readers[1].for_each_arc(rank, [&](const Arc& arc) {
        const Shortcut shortcut = explain(arc.other, rank, arc, Direction::kBackward);
        if (rank >= stored_.header.core_size) visit(shortcut);  // the core lists an arc at both ends
      });
    }
  }

 private:
  using PlacedHalf = std::pair<Rank, HalfEdge>;

  Shortcut explain(Rank from, Rank to, const Arc& arc, Direction direction) {
    if (arc.via != kNoRank) {
      stored_.store->require(
          arc.via > std::max(from, to) && arc.via < ids_.size() &&
              arriving_.find(arc.via, from).cost + leaving_.find(arc.via, to).cost == arc.cost,
          "A shortcut does not stand for a path of its cost.");
      return {ids_[from], ids_[to], arc.cost, std::nullopt, ids_[arc.via]};
    }
    for (const auto& [other, half] : std::ranges::equal_range(halves_, arc.other, {}, &PlacedHalf::first)) {
      if (half.cost(direction) == arc.cost)
        return {ids_[from], ids_[to], arc.cost, EdgeId{half.edge}, std::nullopt};
    }
    stored_.store->damaged("An arc stands for an edge that does not exist.");
  }

  const Stored& stored_;
  GraphCursor cursor_;
  ArcReader leaving_;
  ArcReader arriving_;
  std::vector<Rank> ranks_;
  std::vector<VertexId> ids_;  // by rank
  std::vector<PlacedHalf> halves_;
};

}  // namespace

void for_each_shortcut(const Stored& stored, const StoredGraph& graph, const ShortcutVisitor& visit) {
  Explanation(stored, graph).run(visit);
}

void verify(const Stored& stored, const StoredGraph& graph) {
  for_each_shortcut(stored, graph, [](const Shortcut&) {});
  const Vertex count = stored.header.vertex_count;
  GraphCursor cursor(graph);
  for (Vertex trial = 0; trial < std::min(kTrialSweeps, count); ++trial) {
    const auto direction = static_cast<Direction>(trial % 2);
    DistanceTable table(count, 1);
    sweep(stored, std::array{Endpoint{static_cast<Vertex>(scramble(trial + 1) % count)}}, direction, table);
    for (Vertex vertex = 0; vertex < count; ++vertex) {
      check_interrupts_at(vertex);
      cursor.for_each_edge(vertex, [&](const HalfEdge& half, uint32_t) {
        stored.store->require(
            *table.of(half.other) <= (*table.of(vertex) + half.cost(direction)) * (1 + 1e-9),
            "A shortcut is missing.");
      });
    }
  }
}

}  // namespace roadnet::hod
