#include "index/hod/query.h"

#include "index/hod/sweep.h"

namespace roadnet::hod {

Cost Query::distance(Endpoints starts, Endpoints ends) {
  forward_.climb(starts, ranks_);
  backward_.climb(ends, ranks_);
  Cost best = kInfinity;
  const auto meet = [&](Ascent& other) {
    return [&](Rank rank, Cost distance) {
      const Cost through = distance + other.frontier().distance(rank);
      if (!(through < best)) return;
      best = through;
      meeting_ = rank;
    };
  };
  for (const Rank rank : forward_.frontier().reached())
    meet(backward_)(rank, forward_.frontier().distance(rank));

  // The side that has done less goes on, which keeps both away from hubs for as long as can be.
  const uint64_t head_start = forward_.counters().arcs_relaxed - backward_.counters().arcs_relaxed;
  while (forward_.frontier().radius() + backward_.frontier().radius() < best) {
    const auto lead = static_cast<int64_t>(forward_.counters().arcs_relaxed -
                                           backward_.counters().arcs_relaxed - head_start);
    if (!(lead <= 0 ? forward_.step(meet(backward_)) : backward_.step(meet(forward_)))) break;
  }
  return best;
}

// An arc is listed at the end that was removed first, which has the greater rank.
Arc Query::arc_between(Rank from, Rank to) {
  return from > to ? forward_.arcs().find(from, to) : backward_.arcs().find(to, from);
}

PathStep Query::edge_between(GraphCursor& cursor, Rank from, Rank to, Cost cost) {
  const Vertex lower = ranks_.vertex_at(std::max(from, to));
  const Vertex upper = ranks_.vertex_at(std::min(from, to));
  std::optional<EdgeId> edge;
  cursor.for_each_edge(lower, [&](const HalfEdge& half, uint32_t) {
    if (!edge && half.other == upper && (from > to ? half.out : half.in) == cost) edge = EdgeId{half.edge};
  });
  if (!edge) stored_.store->damaged("An arc stands for an edge that does not exist.");
  return {cursor.id(from > to ? lower : upper), *edge, cost};
}

VertexPair Query::last_path(Path& path) {
  std::vector<Rank> ahead;  // a stack of the ranks still to be passed
  for (Rank rank = meeting_; rank != kNoVertex; rank = backward_.frontier().label(rank).previous) {
    ahead.push_back(rank);
  }
  std::ranges::reverse(ahead);
  while (forward_.frontier().label(ahead.back()).previous != kNoVertex) {
    ahead.push_back(forward_.frontier().label(ahead.back()).previous);
  }

  GraphCursor cursor(graph_);
  Rank at = ahead.back();
  const VertexPair ends{ranks_.vertex_at(at), ranks_.vertex_at(ahead.front())};
  for (ahead.pop_back(); !ahead.empty();) {
    check_interrupts_at(path.size());
    const Arc arc = arc_between(at, ahead.back());
    if (arc.via != kNoRank) {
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
  remove_cycles(path, cursor.id(ends.target));
  return ends;
}

void Query::matrix(const EndpointLists& sources, const EndpointLists& targets, const RowSink& sink) {
  // A sweep searches the whole core, so a few pairs are quicker one by one.
  if (targets.size() <= 2) return Search::matrix(sources, targets, sink);
  distance_matrix(stored_, sources, targets, sink);
}

}  // namespace roadnet::hod
