#include "turns/variant_turns.h"

#include "graph/graph_editor.h"
#include "turns/expansion.h"

namespace roadnet {
namespace {

void list_open_directions(GraphCursor& roads, Vertex junction, std::vector<uint32_t>& directions) {
  directions.clear();
  roads.for_each_edge(junction, [&](const HalfEdge& half, uint32_t slot) {
    if (half.out < kInfinity) directions.push_back(2 * slot);
    if (half.in < kInfinity) directions.push_back(2 * slot + 1);
  });
}

std::pair<VertexId, VertexId> states_of(const Link& link) { return {link.source, link.target}; }

}  // namespace

std::vector<OwnTurn> own_turns(const TurnGraph& base, const TurnGraph& variant,
                               std::optional<std::span<const Vertex>> junctions) {
  std::vector<OwnTurn> found;
  if (variant.roads.costs == base.roads.costs) return found;
  GraphCursor base_roads(base.roads);
  GraphCursor own_roads(variant.roads);
  std::vector<uint32_t> open_in_base;
  std::vector<uint32_t> open_here;
  Expansion of_base(base);
  Expansion of_variant(variant);
  std::vector<Link> usual;
  const LinkVisitor remember = [&](const Link& link) { usual.push_back(link); };
  const LinkVisitor compare = [&](const Link& link) {
    const auto same = std::ranges::lower_bound(usual, states_of(link), {}, states_of);
    if (same != usual.end() && states_of(*same) == states_of(link) && same->turn.cost != link.turn.cost)
      found.push_back({link, same->turn.cost == kInfinity});
  };
  for (size_t i = 0; i < (junctions ? junctions->size() : base.roads.header.vertex_slots); ++i) {
    check_interrupts_at(i);
    const Vertex junction = junctions ? (*junctions)[i] : static_cast<Vertex>(i);
    list_open_directions(own_roads, junction, open_here);
    if (open_here.empty()) continue;
    list_open_directions(base_roads, junction, open_in_base);
    if (open_here == open_in_base) continue;
    usual.clear();
    of_base.expand(junction, remember, remember);
    interruptible_sort(usual, [](const Link& a, const Link& b) { return states_of(a) < states_of(b); });
    of_variant.expand(junction, compare, compare);
  }
  return found;
}

std::vector<Vertex> junctions_with_spare_turns(std::span<const OwnTurn> turns) {
  std::vector<Vertex> junctions;
  for (const OwnTurn& turn : turns) {
    if (turn.is_spare) junctions.push_back(State::of(turn.link.target).tail);
  }
  sort_without_repeats(junctions);
  return junctions;
}

GraphChanges reshape_states(std::span<TurnGraph> family, std::span<const Vertex> junctions) {
  std::vector<Link> arcs;
  for (const TurnGraph& member : family) {
    for (const OwnTurn& turn : own_turns(family[0], member, junctions)) {
      if (turn.is_spare) arcs.push_back({0, turn.link.source, turn.link.target, {kInfinity}});
    }
  }
  interruptible_sort(arcs, [](const Link& a, const Link& b) { return states_of(a) < states_of(b); });
  arcs.erase(std::ranges::unique(arcs, {}, states_of).begin(), arcs.end());
  std::vector<VertexId> tails;
  {
    Expansion expansion(family[0]);
    for (const Vertex junction : junctions) {
      expansion.expand(junction, [&](const Link& arc) {
        arcs.push_back(arc);
        tails.push_back(arc.source);
      });
      std::ranges::copy(expansion.obsolete_states(junction), std::back_inserter(tails));
    }
  }
  sort_without_repeats(tails);
  GraphEditor editor(family[0].states);
  GraphChanges changes = editor.replace_arcs(tails, std::move(arcs));
  std::vector<StoredGraph*> sets;
  sets.reserve(family.size());
  for (TurnGraph& member : family) sets.push_back(&member.states);
  if (!changes.empty()) editor.save(sets);
  return changes;
}

}  // namespace roadnet
