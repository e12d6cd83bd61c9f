#include "partition/adjacency.h"

#include <numeric>

#include "base/monitor.h"

namespace roadnet {

Adjacency Adjacency::of(Vertex vertex_count, std::span<const EdgeEnds> edges) {
  std::vector<uint32_t> start(vertex_count + 2);
  for (const EdgeEnds& edge : edges) {
    ++start[edge.source + 2];
    ++start[edge.target + 2];
  }
  std::partial_sum(start.begin(), start.end(), start.begin());
  std::vector<Vertex> listed(start.back());
  for (size_t i = 0; i < edges.size(); ++i) {
    check_interrupts_at(i);
    listed[start[edges[i].source + 1]++] = edges[i].target;
    listed[start[edges[i].target + 1]++] = edges[i].source;
  }

  Adjacency graph;
  graph.neighbours.reserve(listed.size());
  std::vector<Vertex> seen_from(vertex_count, kNoVertex);
  for (Vertex vertex = 0; vertex < vertex_count; ++vertex) {
    check_interrupts_at(vertex);
    seen_from[vertex] = vertex;
    for (uint32_t i = start[vertex]; i < start[vertex + 1]; ++i) {
      if (std::exchange(seen_from[listed[i]], vertex) != vertex) graph.neighbours.push_back(listed[i]);
    }
    graph.end_vertex();
  }
  return graph;
}

std::vector<Subgraph> split(const Subgraph& graph, std::span<const uint32_t> parts, uint32_t part_count) {
  std::vector<Subgraph> pieces(part_count);
  std::vector<Vertex> local(graph.names.size());
  for (Vertex vertex = 0; vertex < local.size(); ++vertex) {
    if (parts[vertex] >= part_count) continue;
    std::vector<Vertex>& names = pieces[parts[vertex]].names;
    local[vertex] = static_cast<Vertex>(names.size());
    names.push_back(graph.names[vertex]);
  }
  for (Vertex vertex = 0; vertex < local.size(); ++vertex) {
    check_interrupts_at(vertex);
    if (parts[vertex] >= part_count) continue;
    Adjacency& piece = pieces[parts[vertex]].adjacency;
    for (const Vertex other : graph.adjacency.around(vertex)) {
      if (parts[other] == parts[vertex]) piece.neighbours.push_back(local[other]);
    }
    piece.end_vertex();
  }
  return pieces;
}

}  // namespace roadnet
