// Brandes's sums: for each vertex, its share of the shortest paths from some sources.
#pragma once

#include "graph/distance_table.h"
#include "graph/grouped.h"
#include "graph/stored_graph.h"

namespace roadnet {

class Betweenness {
 public:
  explicit Betweenness(const StoredGraph& graph) : graph_(graph), totals_(graph.header.vertex_slots) {}

  // The lane holds the distances from the source.
  void add(Vertex source, const DistanceTable& table, size_t lane);
  double total(Vertex vertex) const { return totals_[vertex]; }

 private:
  struct Arrival {
    Vertex tail : 31;
    uint32_t is_free : 1;
  };

  // Returns whether any is free.
  bool find_tight_arcs(Vertex source);
  void keep_fewest_free_arcs(Vertex source);
  void order_from_the_far_end();

  const StoredGraph& graph_;
  std::vector<double> totals_;
  LargeVector<Cost> distances_;
  Grouped<Arrival> arrivals_;
  std::vector<Vertex> order_;
  LargeVector<uint32_t> departures_;
  LargeVector<long double> paths_;  // a large grid has more than a double can count
  LargeVector<double> shares_;
};

}  // namespace roadnet
