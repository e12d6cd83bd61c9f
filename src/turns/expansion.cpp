#include "turns/expansion.h"

namespace roadnet {

void Expansion::expand(Vertex junction, const LinkVisitor& visit, const LinkVisitor& forbidden) {
  const VertexId id = junctions_.cursor().id(junction);
  const std::span<const Travel> exits = junctions_.exits(junction);
  ways_.clear();
  for (const Travel& exit : exits) ways_.push_back(exit.out_of_tail());
  for (const Travel& arrival : junctions_.arrivals(junction)) {
    const uint32_t histories = movements_.history_count(arrival.edge);
    for (State from = arrival.state; from.history < histories; ++from.history) {
      const std::span<const Movement> movements =
          movements_.from(id, arrival.into_head(), from.history, ways_);
      bool has_arc = false;
      for (size_t i = 0; i < exits.size(); ++i) {
        State to = exits[i].state;
        to.history = movements[i].history;
        const bool is_allowed = movements[i].cost < kInfinity;
        has_arc |= is_allowed;
        if (const LinkVisitor& visitor = is_allowed ? visit : forbidden)
          visitor({arcs_++, from.id(), to.id(), {movements[i].cost, movements[i].reluctance}});
      }
      if (!has_arc) visit({arcs_++, from.id(), from.id(), {kInfinity}});
    }
  }
}

void Expansion::expand_all(const LinkVisitor& visit, const LinkVisitor& forbidden) {
  const Vertex count = graph_.roads.header.vertex_slots;
  for (Vertex junction = 0; junction < count; ++junction) {
    if (junction % 4096 == 0) report_progress("listing the turns", junction, count);
    expand(junction, visit, forbidden);
  }
}

std::vector<VertexId> Expansion::obsolete_states(Vertex junction) {
  std::vector<VertexId> obsolete;
  const std::span<const Travel> exits = junctions_.exits(junction);
  const uint32_t slots = std::min(junctions_.cursor().slot_count(junction), kMostJunctionEdges);
  for (uint32_t way = 0; way < 2 * slots; ++way) {
    State state{junction, way / 2, way % 2 == 1};
    const auto open =
        std::ranges::find(exits, state.id(), [](const Travel& exit) { return exit.state.id(); });
    if (open != exits.end()) state.history = movements_.history_count(open->edge);
    for (; state.history < kMostHistories && graph_.states.find(state.id()) != kNoVertex; ++state.history)
      obsolete.push_back(state.id());
  }
  return obsolete;
}

bool fits_the_roads(const TurnRule& rule, const std::function<std::optional<EndIds>(EdgeId)>& ends_of) {
  if (rule.path.size() < 2) return false;
  // Where a route along the edges so far can be.
  std::array<std::optional<VertexId>, 2> at;
  for (size_t i = 0; i < rule.path.size(); ++i) {
    const std::optional<EndIds> ends = ends_of(rule.path[i]);
    if (!ends) return false;
    const auto can_enter = [&](VertexId end) {
      return i == 0 || (rule.via.value_or(end) == end && (at[0] == end || at[1] == end));
    };
    at = {can_enter(ends->first) ? std::optional(ends->second) : std::nullopt,
          can_enter(ends->second) ? std::optional(ends->first) : std::nullopt};
  }
  return at[0] || at[1];
}

bool fits_the_roads(const TurnRule& rule, const TurnGraph& graph) {
  GraphCursor roads(graph.roads);
  return fits_the_roads(rule, [&](EdgeId edge) -> std::optional<EndIds> {
    const std::optional<EdgeEnds> ends = graph.ends_of(edge);
    if (!ends) return std::nullopt;
    return EndIds{roads.id(ends->source), roads.id(ends->target)};
  });
}

}  // namespace roadnet
