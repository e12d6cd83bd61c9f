#include "query/connectivity.h"

#include "graph/components.h"
#include "graph/id_map.h"

namespace roadnet {
namespace {

constexpr uint32_t kManyVertices = 100;
constexpr uint32_t kManyStates = 200;
constexpr uint32_t kSmallNetwork = 2000;

// Finding them takes longer than a route. A stamp stands for one version of one graph, so it needs no
// invalidation.
const std::vector<uint32_t>& components_of(const StoredGraph& roads) {
  static std::optional<uint64_t> stamp;
  static std::vector<uint32_t> components;
  if (stamp != roads.header.stamp || components.size() != roads.header.vertex_slots) {
    components = strong_components(roads);
    stamp = roads.header.stamp;
  }
  return components;
}

}  // namespace

Connectivity::Connectivity(Network& network)
    : graph_(network.graph()), many_(network.turns() != nullptr ? kManyStates : kManyVertices) {
  if (network.roads().header.vertex_slots > kSmallNetwork) {
    if (network.turns() != nullptr) states_.emplace(*network.turns());
    return;
  }
  components_ = components_of(network.roads());
  std::vector<uint32_t> sizes(components_.size() + 2);
  for (const uint32_t component : components_) ++sizes[component];
  const uint32_t largest = sizes[1];
  const uint32_t enough = std::clamp((largest + 2) / 3, std::clamp(largest, 1U, 3U), kManyVertices);
  while (sizes[last_large_component_ + 1] >= enough) ++last_large_component_;
}

// Depth first, which stays longer within a group of vertices.
bool Connectivity::reaches_many(Vertex vertex, Direction direction) const {
  GraphCursor cursor(graph_);
  IdMap seen(many_ + 50);
  std::vector<Vertex> waiting{vertex};
  waiting.reserve(many_);
  seen[vertex] = 0;
  for (uint32_t count = 1; !waiting.empty();) {
    const Vertex next = waiting.back();
    waiting.pop_back();
    cursor.for_each_edge(next, [&](const HalfEdge& half, uint32_t) {
      if (half.cost(direction) == kInfinity || std::exchange(seen[half.other], 0) != kNoVertex) return;
      waiting.push_back(half.other);
      ++count;
    });
    if (count >= many_) return true;
  }
  return false;
}

bool Connectivity::joins_many(Vertex from, Vertex to) const {
  return reaches_many(to, Direction::kForward) && reaches_many(from, Direction::kBackward);
}

bool Connectivity::is_connected(const StoredEdge& edge) {
  if (!components_.empty())
    return components_[edge.source] == components_[edge.target] &&
           components_[edge.source] <= last_large_component_;
  if (!states_)
    return edge.cost < kInfinity ? joins_many(edge.source, edge.target)
                                 : joins_many(edge.target, edge.source);
  bool found = false;
  for (const Vertex tail : {edge.source, edge.target}) {
    for (const Travel& travel : states_->junctions().exits(tail)) {
      if (found || travel.edge != edge.id) continue;
      states_->for_each_history(travel.state,
                                [&](Vertex state) { found = found || joins_many(state, state); });
    }
  }
  return found;
}

}  // namespace roadnet
