#pragma once

#include <span>
#include <vector>

#include "graph/edge_list.h"

namespace roadnet {

// Which vertices are joined, without direction, cost, loops or repeats. Closed edges count: they may reopen.
struct Adjacency {
  std::vector<uint32_t> first{0};
  std::vector<Vertex> neighbours;

  static Adjacency of(Vertex vertex_count, std::span<const EdgeEnds> edges);

  Vertex size() const { return static_cast<Vertex>(first.size() - 1); }
  uint32_t degree(Vertex vertex) const { return first[vertex + 1] - first[vertex]; }
  std::span<const Vertex> around(Vertex vertex) const {
    return {neighbours.data() + first[vertex], degree(vertex)};
  }
  void end_vertex() { first.push_back(static_cast<uint32_t>(neighbours.size())); }
};

// Part of a graph, numbered on its own.
struct Subgraph {
  Adjacency adjacency;
  std::vector<Vertex> names;  // each vertex's number in the whole graph
};

// One subgraph for each part below `part_count`; vertices of other parts are left out.
std::vector<Subgraph> split(const Subgraph& graph, std::span<const uint32_t> parts, uint32_t part_count);

}  // namespace roadnet
