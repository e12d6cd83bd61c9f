// Brandes's sums: for each vertex, its share of the shortest paths from some sources.
#pragma once

#include "graph/distance_table.h"
#include "graph/grouped.h"
#include "graph/search.h"
#include "graph/stored_graph.h"

namespace roadnet {

class Betweenness {
 public:
  // With turns, `owners` gives the vertex of the roads that each vertex of the graph arrives at.
  Betweenness(const StoredGraph& graph, Vertex road_vertices, std::vector<Vertex> owners)
      : graph_(graph), owners_(std::move(owners)), totals_(road_vertices) {}

  // The lane holds the distances from the source, whose routes begin at `starts`.
  void add(Vertex source, Endpoints starts, const DistanceTable& table, size_t lane);
  double total(Vertex vertex) const { return totals_[vertex]; }

 private:
  struct Arrival {
    Vertex tail : 31;
    uint32_t is_free : 1;
  };

  // Returns whether any is free.
  bool find_tight_arcs();
  void keep_fewest_free_arcs();
  void share_out_endings(Vertex source);
  bool is_root(Vertex vertex) const { return std::ranges::binary_search(roots_, vertex); }
  void order_from_the_far_end();

  const StoredGraph& graph_;
  std::vector<Vertex> owners_;
  std::vector<Vertex> roots_;
  std::vector<double> endings_;  // with turns, the share of the paths to its owner that end in each state
  std::vector<double> totals_;
  LargeVector<Cost> distances_;
  Grouped<Arrival> arrivals_;
  std::vector<Vertex> order_;
  LargeVector<uint32_t> departures_;
  LargeVector<long double> paths_;  // a large grid has more than a double can count
  LargeVector<double> shares_;
};

}  // namespace roadnet
