#include "hierarchy/query.h"

#include "hierarchy/unpack.h"

namespace roadnet::hierarchy {

Cost Query::distance(Vertex source, Vertex target) {
  source_ = source;
  target_ = target;
  stored_.prefetch_home(source);
  stored_.prefetch_home(target);
  const NodeRef source_home = stored_.home(source);
  const NodeRef target_home = stored_.home(target);
  for (const NodeRef home : {source_home, target_home}) {
    prefetch_blob(*stored_.store, topology_key(block_of(home)), BlockHeader::node_offset(index_of(home)),
                  256);
  }
  forward_.start(source, source_home);
  backward_.start(target, target_home);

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
    if (!can_improve(forward_) || !can_improve(backward_)) break;
    forward_.relax(best);
    backward_.relax(best);
    const std::span<const Cost> from_source = forward_.front(forward_.current());
    const std::span<const Cost> to_target = backward_.front(backward_.current());
    for (uint32_t row = 0; row < forward_.current().node.rows; ++row) {
      if (!(from_source[row] + to_target[row] < best)) continue;
      best = from_source[row] + to_target[row];
      forward_visit_ = forward_.visits().size() - 1;
      backward_visit_ = backward_.visits().size() - 1;
      turning_row_ = row;
    }
  } while (forward_.climb() && backward_.climb());
  return best;
}

void Query::path(const StoredGraph& graph, Path& path) {
  std::vector<DirectedArc> arcs;
  arcs.reserve(64);
  forward_.trace(forward_visit_, turning_row_, arcs);
  std::ranges::reverse(arcs);
  backward_.trace(backward_visit_, turning_row_, arcs);
  unpack(stored_, graph, {source_, target_}, arcs, path);
}

SearchCounters Query::counters() const { return forward_.counters() + backward_.counters(); }

}  // namespace roadnet::hierarchy
