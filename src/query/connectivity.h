#pragma once

#include "geo/places.h"
#include "index/network.h"

namespace roadnet {

// Tells edges that a route can come to and go on from, from those of tiny islands and of traps, whether
// one-way streets or turn rules make them so.
class Connectivity {
 public:
  explicit Connectivity(Network& network);

  bool is_connected(const StoredEdge& edge);
  // Whether routes from the stop, or in the backward direction routes to it, get beyond such a place.
  bool leads_on(const Stop& stop, Direction direction);

 private:
  bool is_in_large_component(Vertex vertex) const { return components_[vertex] <= last_large_component_; }
  bool joins_many(Vertex from, Vertex to) const;
  bool reaches_many(Vertex vertex, Direction direction) const;

  const StoredGraph& graph_;
  std::optional<StateMap> states_;
  uint32_t many_;
  std::vector<uint32_t> components_;  // of a small network, in which "tiny" is relative to the largest
  uint32_t last_large_component_ = 0;
};

}  // namespace roadnet
