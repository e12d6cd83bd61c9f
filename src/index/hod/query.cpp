#include "index/hod/query.h"

#include "index/hod/sweep.h"

namespace roadnet::hod {
namespace {

ArcKey key_of(Rank from, Rank to) { return ArcKey{int64_t{from} << 32 | to}; }

}  // namespace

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

PathStep Query::edge_between(Rank from, Rank to, Cost cost) {
  const Vertex lower = ranks_.vertex_at(std::max(from, to));
  const Vertex upper = ranks_.vertex_at(std::min(from, to));
  std::optional<EdgeId> edge;
  cursor_.for_each_edge(lower, [&](const HalfEdge& half, uint32_t) {
    if (!edge && half.other == upper && (from > to ? half.out : half.in) == cost) edge = EdgeId{half.edge};
  });
  if (!edge) stored_.store->damaged("An arc stands for an edge that does not exist.");
  return {cursor_.id(from > to ? lower : upper), *edge, cost};
}

ArcMeaning Query::meaning_of(ArcKey key) {
  const auto from = static_cast<Rank>(static_cast<int64_t>(key) >> 32);
  const auto to = static_cast<Rank>(key);
  const Arc arc = arc_between(from, to);
  if (arc.via == kNoRank) return edge_between(from, to, arc.cost);
  stored_.store->require(arc.via > std::max(from, to), "A shortcut contains itself.");
  return ArcHalves{key_of(from, arc.via), key_of(arc.via, to)};
}

VertexPair Query::last_arcs(std::vector<ArcKey>& arcs) {
  arcs.clear();
  Rank first = meeting_;
  for (Rank before = 0; (before = forward_.frontier().label(first).previous) != kNoRank; first = before)
    arcs.push_back(key_of(before, first));
  std::ranges::reverse(arcs);
  Rank last = meeting_;
  for (Rank after = 0; (after = backward_.frontier().label(last).previous) != kNoRank; last = after)
    arcs.push_back(key_of(last, after));
  return {ranks_.vertex_at(first), ranks_.vertex_at(last)};
}

void Query::find_route(Endpoints starts, Endpoints ends, ShortcutRoute& route) {
  route.cost = distance(starts, ends);
  if (route.cost < kInfinity) route.ends = last_arcs(route.arcs);
}

VertexPair Query::last_path(Path& path) {
  std::vector<ArcKey> ahead;  // a stack of the arcs still to be travelled
  const VertexPair ends = last_arcs(ahead);
  for (std::ranges::reverse(ahead); !ahead.empty();) {
    check_interrupts_at(path.size());
    stored_.store->require(path.size() < uint64_t{stored_.header.vertex_count} * 4 + 100'000,
                           "A shortcut contains itself.");
    const ArcMeaning meaning = meaning_of(ahead.back());
    ahead.pop_back();
    if (const auto* halves = std::get_if<ArcHalves>(&meaning)) {
      ahead.insert(ahead.end(), {halves->second, halves->first});
    } else {
      path.push_back(std::get<PathStep>(meaning));
    }
  }
  remove_cycles(path, cursor_.id(ends.target));
  return ends;
}

void Query::matrix(const EndpointLists& sources, const EndpointLists& targets, const RowSink& sink) {
  // A sweep searches the whole core, so a few pairs are quicker one by one.
  if (targets.size() <= 2) return Search::matrix(sources, targets, sink);
  distance_matrix(stored_, sources, targets, sink);
}

}  // namespace roadnet::hod
