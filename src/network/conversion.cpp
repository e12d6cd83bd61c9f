#include "network/conversion.h"

#include <map>

#include "graph/group.h"
#include "index/hierarchy/maintain.h"

namespace roadnet {
namespace {

// The joined format has only the sum of a turn and its edge, so the rules are asked again.
class TurnFinder {
 public:
  explicit TurnFinder(const TurnGraph& turns) : expansion_(turns), ids_(turns.states) {
    const auto has_cost = [](Cost cost) { return cost > 0 && cost < kInfinity; };
    has_costs_ = has_cost(turns.header.u_turn_cost().value_or(0));
    RuleBook(*turns.rules, turns.header).for_each([&](const TurnRule& rule) {
      has_costs_ |= has_cost(rule.cost);
    });
  }

  TurnCost of(const HalfEdge& arc) {
    if (arc.out == kInfinity && arc.in == kInfinity) return {kInfinity};
    if (!has_costs_) return {};
    const VertexId from = ids_.id(tail_of_arc(arc.edge));
    const VertexId to = ids_.id(head_of_arc(arc.edge));
    const Vertex junction = State::of(to).tail;
    auto& [known, turns] = recent_.at(junction % recent_.size());
    if (std::exchange(known, junction) != junction) {
      turns.clear();
      expansion_.expand(junction, [&found = turns](const Link& link) {
        found[{link.source, link.target}] = link.turn;
      });
    }
    return turns[{from, to}];
  }

 private:
  struct Junction {
    Vertex number = kNoVertex;
    std::map<std::pair<VertexId, VertexId>, TurnCost> turns;
  };

  Expansion expansion_;
  GraphCursor ids_;
  bool has_costs_ = false;
  std::array<Junction, 256> recent_;
};

// `turns` is null for the roads.
void write_parted(const StoredGraph& joined, TurnFinder* turns) {
  GroupWriter groups(*joined.store, turns != nullptr ? GraphKind::kArcs : GraphKind::kEdges, true);
  GraphCursor cursor(joined);
  for (Vertex vertex = 0; vertex < joined.header.vertex_slots; ++vertex) {
    if (vertex % 4096 == 0) report_progress("converting the graph", vertex, joined.header.vertex_slots);
    uint32_t next_slot = 0;
    const auto leave_vacant_up_to = [&](uint32_t slot) {
      for (; next_slot < slot; ++next_slot) groups.add_half({});
    };
    cursor.for_each_edge(vertex, [&](const HalfEdge& half, uint32_t slot) {
      leave_vacant_up_to(slot);
      ++next_slot;
      turns == nullptr ? groups.add_half({half.edge, half.other}, {half.out, half.in})
                       : groups.add_half({half.edge, half.other, turns->of(half)},
                                         {std::min(Cost{half.out}, Cost{half.in})});
    });
    leave_vacant_up_to(cursor.slot_count(vertex));
    groups.end_vertex(cursor.id(vertex));
  }
  StoredGraph parted = joined;
  parted.header.format = groups.finish().format;
  write_header(*parted.store, parted.header, kShapeHeaderKey);
  write_costs_header(parted, joined.stamp);
}

void erase_joined(const StoredGraph& joined) {
  for (uint32_t group = 0; group < joined.header.group_count(); ++group) {
    check_interrupts();
    write_blob(*joined.store, joined.header.shape_key(group), {});
  }
}

void part_graphs(WritableNetwork& base) {
  const StoredGraph roads = open_roads(base);
  if (!roads.header.is_joined()) return;
  base.notice(concat("network \"", base.name(), "\" is converted to the format of roadnet 0.3.0"), "");
  if (const std::optional<TurnGraph> turns = open_turns(base)) {
    turns->states.store->require(turns->states.header.is_joined(),
                                 "It was stored with another version of the graph.");
    TurnFinder finder(*turns);
    write_parted(turns->states, &finder);
    erase_joined(turns->states);
  }
  write_parted(roads, nullptr);
  erase_joined(roads);
  base.publish();
}

}  // namespace

void part_shapes_from_costs(WritableNetwork& base) {
  part_graphs(base);
  ChunkStore* store = base.index(kHierarchyIndex);
  if (store == nullptr || format_of(*store) != hierarchy::Header::kJoinedFormat) return;
  const StoredGraph graph = open_graph(base);
  if (std::optional<hierarchy::Stored> stored = hierarchy::Stored::open(*store, *store, graph))
    hierarchy::part_from_costs(*stored, graph.header.has_arcs());
  base.publish();
}

}  // namespace roadnet
