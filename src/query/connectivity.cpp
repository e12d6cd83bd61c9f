#include "query/connectivity.h"

#include "graph/components.h"
#include "graph/id_map.h"
#include "query/passages.h"

namespace roadnet {
namespace {

constexpr uint32_t kManyVertices = 100;
constexpr uint32_t kManyStates = 200;
constexpr uint32_t kSmallNetwork = 2000;

// Finding them takes longer than a route. A stamp stands for one version of one graph, so it needs no
// invalidation.
const std::vector<uint32_t>& components_of(const StoredGraph& graph) {
  static std::optional<uint64_t> stamp;
  static std::vector<uint32_t> components;
  if (stamp != graph.stamp || components.size() != graph.header.vertex_slots) {
    components = strong_components(graph);
    stamp = graph.stamp;
  }
  return components;
}

}  // namespace

Connectivity::Connectivity(Network& network)
    : graph_(network.graph()), many_(network.turns() != nullptr ? kManyStates : kManyVertices) {
  if (network.turns() != nullptr) states_.emplace(*network.turns());
  if (network.roads().header.vertex_slots > kSmallNetwork) return;
  components_ = components_of(graph_);
  std::vector<uint32_t> sizes(components_.size() + 2);
  for (const uint32_t component : components_) ++sizes[component];
  const uint32_t largest = sizes[1];
  const uint32_t enough = std::clamp((largest + 2) / 3, std::clamp(largest, 1U, 3U), many_);
  while (sizes[last_large_component_ + 1] >= enough) ++last_large_component_;
}

// It leaves a group of vertices only when it has done all that it can there.
bool Connectivity::reaches_many(Vertex vertex, Direction direction) const {
  constexpr Vertex kRun = 32;
  static_assert(kNoVertex == UINT32_MAX);
  GraphCursor cursor(graph_);
  IdMap unseen(32);  // by run of vertices, a bit for each vertex
  std::vector<Vertex> near;
  std::vector<Vertex> far;
  near.reserve(kRun);
  far.reserve(many_);
  uint32_t count = 0;
  const auto reach = [&](Vertex next, Vertex from) {
    Vertex& bits = unseen[next / kRun];
    const Vertex bit = Vertex{1} << next % kRun;
    if ((bits & bit) == 0) return;
    bits &= ~bit;
    (graph_.header.group_of(next) == graph_.header.group_of(from) ? near : far).push_back(next);
    ++count;
  };
  for (reach(vertex, vertex); !near.empty() || !far.empty();) {
    std::vector<Vertex>& waiting = near.empty() ? far : near;
    const Vertex next = waiting.back();
    waiting.pop_back();
    if (!components_.empty() && is_in_large_component(next)) return true;
    cursor.for_each_edge(next, [&](const HalfEdge& half, uint32_t) {
      if (half.cost(direction) < kInfinity) reach(half.other, next);
    });
    if (count >= many_ && components_.empty()) return true;
  }
  return false;
}

bool Connectivity::joins_many(Vertex from, Vertex to) const {
  if (!components_.empty()) return components_[from] == components_[to] && is_in_large_component(from);
  return reaches_many(to, Direction::kForward) && reaches_many(from, Direction::kBackward);
}

bool Connectivity::is_connected(const StoredEdge& edge) {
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

bool Connectivity::leads_on(const Stop& stop, Direction direction) {
  return std::ranges::any_of(
      Passages(states_ ? &*states_ : nullptr, {}).of(stop, direction),
      [&](const Passage& way) { return reaches_many(way.endpoint.vertex, direction); });
}

}  // namespace roadnet
