// The edge table in memory, on its way into the stored graph.
#pragma once

#include <span>
#include <vector>

#include "graph/edge.h"
#include "graph/grouped.h"
#include "graph/id_map.h"
#include "graph/stored_graph.h"

namespace roadnet {

// Sorts by id, which makes a build independent of the table's physical order, and refuses a repeated id.
void sort_and_check_ids(std::vector<Edge>& edges);

[[noreturn]] void throw_repeated_id(const Edge& first, const Edge& second);

void check_graph_size(uint64_t vertices, uint64_t edges);

// Numbers vertices as they first appear.
class VertexNumbering {
 public:
  explicit VertexNumbering(size_t expected) : numbers_(expected) {}

  EdgeEnds ends_of(const Edge& edge) { return {number(edge.source), number(edge.target)}; }

  std::vector<VertexId> ids;

 private:
  Vertex number(VertexId id);

  IdMap numbers_;
};

struct NumberedEdges {
  std::vector<Edge> edges;
  std::vector<EdgeEnds> ends;  // of each edge
  std::vector<VertexId> ids;   // of each vertex

  explicit NumberedEdges(std::vector<Edge> rows);

  // Vertex order[i] becomes vertex i.
  void renumber(std::span<const Vertex> order);
  // The numbers of the edges at each vertex, ascending; a loop comes once.
  Grouped<uint32_t> by_vertex() const;
};

// Replaces all that `store` holds, but leaves the header of the costs to the caller. Each vertex has its
// edges in the slots in which `around` lists them.
StoredGraph store_edges(ChunkStore& store, NumberedEdges input, const Grouped<uint32_t>& around);

}  // namespace roadnet
