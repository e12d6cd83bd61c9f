#include "graph/edge_list.h"

#include "base/error.h"
#include "base/monitor.h"
#include "graph/format.h"
#include "graph/id_map.h"

namespace roadnet {

void sort_and_check_ids(std::vector<Edge>& edges) {
  interruptible_sort(edges, [](const Edge& a, const Edge& b) { return a.id < b.id; });
  const auto repeated = std::ranges::adjacent_find(edges, {}, &Edge::id);
  if (repeated == edges.end()) return;
  throw Error(sqlstate::kRepeatedId, concat("edge id ", repeated->id, " is repeated"),
              "Give each row an id of its own, or name a unique column with id_column.",
              concat("It runs from ", repeated[0].source, " to ", repeated[0].target, ", and from ",
                     repeated[1].source, " to ", repeated[1].target, "."));
}

void check_graph_size(uint64_t vertices, uint64_t edges) {
  if (vertices <= kMaxVertices && edges <= kMaxEdges) return;
  throw Error(sqlstate::kLimitExceeded, "the network is too large", "Split it into several networks.",
              concat("A network holds at most ", kMaxVertices, " vertices and ", kMaxEdges, " edges."));
}

NumberedEdges::NumberedEdges(std::vector<Edge> rows) : edges(std::move(rows)) {
  IdMap vertices(edges.size() * 2 / 3);
  const auto number = [&](VertexId id) {
    Vertex& vertex = vertices[id];
    if (vertex == kNoVertex) {
      vertex = static_cast<Vertex>(ids.size());
      ids.push_back(id);
      check_graph_size(ids.size(), edges.size());
    }
    return vertex;
  };
  ends.reserve(edges.size());
  for (const Edge& edge : edges) {
    check_interrupts_at(ends.size());
    ends.push_back({number(edge.source), number(edge.target)});
  }
}

void NumberedEdges::renumber(std::span<const Vertex> order) {
  std::vector<Vertex> renamed(order.size());
  std::vector<VertexId> reordered(order.size());
  for (Vertex vertex = 0; vertex < order.size(); ++vertex) {
    renamed[order[vertex]] = vertex;
    reordered[vertex] = ids[order[vertex]];
  }
  check_interrupts();
  ids = std::move(reordered);
  for (EdgeEnds& edge : ends) edge = {renamed[edge.source], renamed[edge.target]};
}

}  // namespace roadnet
