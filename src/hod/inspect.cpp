#include "hod/inspect.h"

#include "base/monitor.h"
#include "hod/sweep.h"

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
    PlaceReader places(stored);
    std::vector<VertexId> by_vertex;
    for (Vertex vertex = 0; vertex < stored.header.vertex_count; ++vertex) {
      check_interrupts_at(vertex);
      by_vertex.push_back(cursor_.id(vertex));
      places_.push_back(places.place_of(vertex));
    }
    for (Place place = 0; place < places_.size(); ++place) {
      check_interrupts_at(place);
      const Vertex vertex = places.vertex_at(place);
      stored.store->require(places_[vertex] == place, "A vertex is not at its place.");
      ids_.push_back(by_vertex[vertex]);
    }
  }

  void run(const std::function<void(const hierarchy::Shortcut&)>& visit) {
    std::array readers{ArcReader(stored_, Direction::kForward), ArcReader(stored_, Direction::kBackward)};
    for (Vertex vertex = 0; vertex < places_.size(); ++vertex) {
      check_interrupts();
      halves_.clear();
      cursor_.for_each_edge(
          vertex, [&](const HalfEdge& half, uint32_t) { halves_.emplace_back(places_[half.other], half); });
      std::ranges::stable_sort(halves_, {}, &PlacedHalf::first);
      const Place place = places_[vertex];
      readers[0].for_each_arc(
          place, [&](const Arc& arc) { visit(explain(place, arc.other, arc, Direction::kForward)); });
      readers[1].for_each_arc(place, [&](const Arc& arc) {
        const hierarchy::Shortcut shortcut = explain(arc.other, place, arc, Direction::kBackward);
        if (place >= stored_.header.core_size) visit(shortcut);  // the core lists an arc at both ends
      });
    }
  }

 private:
  using PlacedHalf = std::pair<Place, HalfEdge>;

  hierarchy::Shortcut explain(Place from, Place to, const Arc& arc, Direction direction) {
    if (arc.via != kNoPlace) {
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
  std::vector<Place> places_;
  std::vector<VertexId> ids_;  // by place
  std::vector<PlacedHalf> halves_;
};

}  // namespace

void for_each_shortcut(const Stored& stored, const StoredGraph& graph,
                       const std::function<void(const hierarchy::Shortcut&)>& visit) {
  Explanation(stored, graph).run(visit);
}

void verify(const Stored& stored, const StoredGraph& graph) {
  for_each_shortcut(stored, graph, [](const hierarchy::Shortcut&) {});
  const Vertex count = stored.header.vertex_count;
  GraphCursor cursor(graph);
  for (Vertex trial = 0; trial < std::min(kTrialSweeps, count); ++trial) {
    const auto direction = static_cast<Direction>(trial % 2);
    DistanceTable table(count, 1);
    sweep(stored, std::array{static_cast<Vertex>(scramble(trial + 1) % count)}, direction, table);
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
