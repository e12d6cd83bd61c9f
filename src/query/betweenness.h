// Brandes's sums: for each vertex, its share of the shortest paths from some sources.
#pragma once

#include "graph/distance_table.h"
#include "graph/grouped.h"
#include "graph/search.h"
#include "graph/stored_graph.h"

namespace roadnet {

class Betweenness {
 public:
  static constexpr size_t kMostSources = 16;

  // With turns, `owners` gives the vertex of the roads that each vertex of the graph arrives at.
  Betweenness(const StoredGraph& graph, Vertex road_vertices, std::vector<Vertex> owners)
      : graph_(graph), owners_(std::move(owners)), totals_(road_vertices) {}

  // Each source's lane of the table holds its distances, and its routes begin at its list of `starts`.
  void add(std::span<const Vertex> sources, const EndpointLists& starts, const DistanceTable& table);
  double total(Vertex vertex) const { return totals_[vertex]; }

 private:
  struct Arrival {
    Vertex tail : 31;
    uint32_t is_free : 1;
  };

  using Lanes = uint16_t;  // a bit for each source

  // An arc that is tight for some of the sources.
  struct TightArc {
    Vertex tail;
    Lanes tight;
    Lanes free;
  };

  // Returns the sources for which any is free.
  Lanes find_tight_arcs(const DistanceTable& table, size_t sources);
  void take_arrivals(size_t lane);
  void keep_fewest_free_arcs();
  void order_from_the_far_end();
  void count_paths();
  void share_out_endings(Vertex source, const DistanceTable& table, size_t lane);
  void add_shares(Vertex source);

  const StoredGraph& graph_;
  std::vector<Vertex> owners_;
  std::vector<Vertex> roots_;
  std::vector<double> endings_;  // with turns, the share of the paths to its owner that end in each state
  std::vector<double> totals_;
  Grouped<TightArc> tight_;  // by head
  Grouped<Arrival> arrivals_;
  std::vector<Vertex> order_;
  LargeVector<uint32_t> departures_;
  LargeVector<long double> paths_;  // a large grid has more than a double can count
  LargeVector<double> shares_;
};

}  // namespace roadnet
