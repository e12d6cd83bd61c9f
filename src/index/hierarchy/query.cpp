// Both walks climb until they are in the same node. From there they go up together, and the best route is the
// least sum of their distances at any row. They stop once either has nothing left that could beat it.
//
// A pair of walks takes in only the endpoints on its own ways to the root. Any others get further rounds.
#include "index/hierarchy/query.h"

namespace roadnet::hierarchy {

Cost Query::meet(Endpoints starts, Endpoints ends) {
  const Vertex source = Walk::lowest_of(starts);
  const Vertex target = Walk::lowest_of(ends);
  stored_.prefetch_home(source);
  stored_.prefetch_home(target);
  const NodeRef source_home = stored_.home(source);
  const NodeRef target_home = stored_.home(target);
  prefetch_node(*stored_.store, source_home);
  prefetch_node(*stored_.store, target_home);
  forward_.start(starts, source_home);
  backward_.start(ends, target_home);

  while (forward_.current().ref != backward_.current().ref) {
    Walk& lower = forward_.current().node.level <= backward_.current().node.level ? forward_ : backward_;
    lower.relax(kInfinity);
    if (!lower.climb()) return kInfinity;
  }

  Cost best = kInfinity;
  const auto can_improve = [&](const Walk& walk) {
    return std::ranges::any_of(walk.front(walk.current()), [&](Cost distance) { return distance < best; });
  };
  do {
    const bool has_all_starts = forward_.starts_ahead().empty() && backward_.starts_ahead().empty();
    if (has_all_starts && (!can_improve(forward_) || !can_improve(backward_))) break;
    forward_.relax(best);
    backward_.relax(best);
    const std::span<const Cost> from_source = forward_.front(forward_.current());
    const std::span<const Cost> to_target = backward_.front(backward_.current());
    Cost least = best;
    const uint32_t rows = forward_.current().node.rows;
    for (uint32_t row = 0; row < rows; ++row) least = std::min(from_source[row] + to_target[row], least);
    if (least == best) continue;
    best = least;
    forward_visit_ = forward_.visits().size() - 1;
    backward_visit_ = backward_.visits().size() - 1;
  } while (forward_.climb() && backward_.climb());
  return best;
}

// Each round covers the pairs of the starts and the ends that its walks took in.
Cost Query::meet_the_rest(Endpoints ends, Cost first) {
  std::vector<Round> waiting;
  Round round{{}, {ends.begin(), ends.end()}};
  Cost best = kInfinity;
  for (Cost cost = first;; cost = meet(round.starts, round.ends)) {
    check_interrupts();
    if (cost < best) {
      best = cost;
      best_round_ = {forward_.starts_taken(), backward_.starts_taken()};
    }
    if (const Endpoints left = forward_.starts_ahead(); !left.empty())
      waiting.push_back({{left.begin(), left.end()}, round.ends});
    if (const Endpoints left = backward_.starts_ahead(); !left.empty())
      waiting.push_back({forward_.starts_taken(), {left.begin(), left.end()}});
    if (waiting.empty()) return best;
    round = std::move(waiting.back());
    waiting.pop_back();
  }
}

Cost Query::distance(Endpoints starts, Endpoints ends) {
  best_round_.reset();
  const Cost cost = meet(starts, ends);
  return forward_.starts_ahead().empty() && backward_.starts_ahead().empty() ? cost
                                                                             : meet_the_rest(ends, cost);
}

// The lowest of those with the least sum.
uint32_t Query::turning_row() const {
  const Walk::Visit& visit = forward_.visits()[forward_visit_];
  const std::span<const Cost> from_source = forward_.front(visit);
  const std::span<const Cost> to_target = backward_.front(backward_.visits()[backward_visit_]);
  uint32_t best = 0;
  for (uint32_t row = 1; row < visit.node.rows; ++row)
    best = from_source[row] + to_target[row] < from_source[best] + to_target[best] ? row : best;
  return best;
}

VertexPair Query::unpack_last(Steps steps, Path& path) {
  if (best_round_)
    stored_.store->require(meet(best_round_->starts, best_round_->ends) < kInfinity,
                           "A distance has no path.");
  const uint32_t row = turning_row();
  std::vector<DirectedArc> arcs;
  arcs.reserve(40);
  const Vertex source = forward_.trace(forward_visit_, row, arcs);
  std::ranges::reverse(arcs);
  const VertexPair ends{source, backward_.trace(backward_visit_, row, arcs)};
  unpack(stored_, graph_, ends, arcs, steps, path);
  return ends;
}

}  // namespace roadnet::hierarchy
