// Distances between one vertex and all others.
#pragma once

#include "graph/dijkstra.h"
#include "graph/tree.h"
#include "index/index_type.h"

namespace roadnet {

// Null if there is none.
const HierarchyType* current_hierarchy(Network& network);

// Dijkstra's search of the network's graph, for the routes that cost at most `max_cost`. With reluctance it
// also settles some that cost more.
class LimitedSearch : public Dijkstra {
 public:
  LimitedSearch(Network& network, Direction direction, Cost max_cost);

  // kNoVertex once there is none.
  Vertex settle();

 private:
  Weighing weighing_;
  Cost max_cost_;
  std::optional<StateMap> states_;  // if the route from a junction weighs more than that from its state
};

// Calls visit(vertex, weight) for the vertices that such a search settles. False, with none visited, if it
// would relax more than `most_work` arcs.
bool search_within(Network& network, Endpoints sources, Direction direction, Cost max_cost,
                   uint64_t most_work, const std::function<void(Vertex, Cost)>& visit);

// What a sweep may leave out, as no route that weighs more costs at most `max_cost`.
inline Cost max_weight_for(Network& network, Cost max_cost) {
  return network.weighing().has_reluctance() ? kInfinity : max_cost;
}

// On the network's graph, the distances from the nearest source, at least for the vertices within `max_cost`.
// These are numbered in their order, so that arrays over them are short if they are few.
class Reached {
 public:
  Reached(Network& network, Endpoints sources, Direction direction, Cost max_cost);

  uint32_t size() const { return size_; }
  Vertex vertex(uint32_t number) const { return table_ ? number : listed_[number].vertex; }
  // Infinite for the number size().
  Cost distance(uint32_t number) const {
    return number == size_ ? kInfinity : table_ ? *table_->of(number) : listed_[number].cost;
  }
  // size() if it has none.
  uint32_t number_of(Vertex vertex) const {
    if (table_) return vertex;
    const auto found = std::ranges::lower_bound(listed_, vertex, {}, &Endpoint::vertex);
    return found != listed_.end() && found->vertex == vertex ? static_cast<uint32_t>(found - listed_.begin())
                                                             : size_;
  }
  bool is_dense() const { return table_.has_value(); }

 private:
  uint32_t size_ = 0;
  std::vector<Endpoint> listed_;
  std::optional<DistanceTable> table_;
};

// The shortest paths from, or to, a vertex of the roads: the last edge of each, or the first. `method` is
// auto, dijkstra or hierarchy.
void shortest_path_tree(Network& network, Method method, Vertex root, Direction direction, Cost max_cost,
                        const TreeSink& sink);

// With turns, a route to a vertex ends at one of several states, and a route from it starts at one.
struct StateOwner {
  Vertex vertex = kNoVertex;  // kNoVertex if the state serves none
  Cost extra = 0;             // to add to the state's distance
};

// For the distances of a sweep in that direction.
StateOwner owner_of(StateMap& states, Vertex state, Direction direction);

}  // namespace roadnet
