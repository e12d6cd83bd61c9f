#include "hod/query.h"

#include "hod/sweep.h"

namespace roadnet::hod {

Cost Query::distance(Vertex source, Vertex target) {
  forward_.climb(places_.place_of(source));
  backward_.climb(places_.place_of(target));
  Cost best = kInfinity;
  const auto meet = [&](Ascent& other) {
    return [&](Place place, Cost distance) {
      const Cost through = distance + other.frontier().distance(place);
      if (!(through < best)) return;
      best = through;
      meeting_ = place;
    };
  };
  for (const Place place : forward_.frontier().reached())
    meet(backward_)(place, forward_.frontier().distance(place));

  // The side that has done less goes on, which keeps both away from hubs for as long as can be.
  const uint64_t head_start = forward_.counters().arcs_relaxed - backward_.counters().arcs_relaxed;
  while (forward_.frontier().radius() + backward_.frontier().radius() < best) {
    const auto lead = static_cast<int64_t>(forward_.counters().arcs_relaxed -
                                           backward_.counters().arcs_relaxed - head_start);
    if (!(lead <= 0 ? forward_.step(meet(backward_)) : backward_.step(meet(forward_)))) break;
  }
  return best;
}

// The lower end lists an arc.
Arc Query::arc_between(Place from, Place to) {
  return from > to ? forward_.arcs().find(from, to) : backward_.arcs().find(to, from);
}

PathStep Query::edge_between(GraphCursor& cursor, Place from, Place to, Cost cost) {
  const Vertex lower = places_.vertex_at(std::max(from, to));
  const Vertex upper = places_.vertex_at(std::min(from, to));
  std::optional<EdgeId> edge;
  cursor.for_each_edge(lower, [&](const HalfEdge& half, uint32_t) {
    if (!edge && half.other == upper && (from > to ? half.out : half.in) == cost) edge = EdgeId{half.edge};
  });
  if (!edge) stored_.store->damaged("An arc stands for an edge that does not exist.");
  return {cursor.id(from > to ? lower : upper), *edge, cost};
}

void Query::last_path(Path& path) {
  std::vector<Place> ahead;  // the next place last
  for (Place place = meeting_; place != kNoVertex; place = backward_.frontier().label(place).previous) {
    ahead.push_back(place);
  }
  std::ranges::reverse(ahead);
  while (forward_.frontier().label(ahead.back()).previous != kNoVertex) {
    ahead.push_back(forward_.frontier().label(ahead.back()).previous);
  }

  GraphCursor cursor(graph_);
  Place at = ahead.back();
  for (ahead.pop_back(); !ahead.empty();) {
    check_interrupts_at(path.size());
    const Arc arc = arc_between(at, ahead.back());
    if (arc.via != kNoPlace) {
      stored_.store->require(arc.via > std::max(at, ahead.back()) &&
                                 path.size() < uint64_t{stored_.header.vertex_count} * 4 + 100'000,
                             "A shortcut contains itself.");
      ahead.push_back(arc.via);
      continue;
    }
    path.push_back(edge_between(cursor, at, ahead.back(), arc.cost));
    at = ahead.back();
    ahead.pop_back();
  }
  remove_cycles(path, cursor.id(places_.vertex_at(at)));
}

void Query::matrix(std::span<const Vertex> sources, std::span<const Vertex> targets, const RowSink& sink) {
  // A sweep searches the whole core, which a few pairs need not.
  if (targets.size() <= 2) return Search::matrix(sources, targets, sink);
  distance_matrix(stored_, sources, targets, sink);
}

}  // namespace roadnet::hod
