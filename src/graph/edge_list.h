// The edge table in memory, on its way into the stored graph.
#pragma once

#include <span>
#include <vector>

#include "graph/edge.h"

namespace roadnet {

struct EdgeEnds {
  Vertex source;
  Vertex target;
};

// Sorts by id, which makes a build independent of the table's physical order, and refuses a repeated id.
void sort_and_check_ids(std::vector<Edge>& edges);

void check_graph_size(uint64_t vertices, uint64_t edges);

struct NumberedEdges {
  std::vector<Edge> edges;
  std::vector<EdgeEnds> ends;  // of each edge
  std::vector<VertexId> ids;   // of each vertex

  // Numbers the vertices as they first appear.
  explicit NumberedEdges(std::vector<Edge> rows);

  // Vertex order[i] becomes vertex i.
  void renumber(std::span<const Vertex> order);
};

}  // namespace roadnet
