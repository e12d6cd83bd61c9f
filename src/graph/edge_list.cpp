#include "graph/edge_list.h"

#include "base/error.h"
#include "base/monitor.h"
#include "graph/group.h"

namespace roadnet {

void sort_and_check_ids(std::vector<Edge>& edges) {
  interruptible_sort(edges, [](const Edge& a, const Edge& b) { return a.id < b.id; });
  const auto repeated = std::ranges::adjacent_find(edges, {}, &Edge::id);
  if (repeated != edges.end()) throw_repeated_id(repeated[0], repeated[1]);
}

void throw_repeated_id(const Edge& first, const Edge& second) {
  throw Error(sqlstate::kRepeatedId, concat("edge id ", first.id, " is repeated"),
              "Give each row an id of its own, or name a unique column with id_column.",
              concat("It runs from ", first.source, " to ", first.target, ", and from ", second.source,
                     " to ", second.target, "."));
}

void check_graph_size(uint64_t vertices, uint64_t edges) {
  if (vertices <= kMaxVertices && edges <= kMaxEdges) return;
  throw Error(sqlstate::kLimitExceeded, "the network is too large", "Split it into several networks.",
              concat("A network holds at most ", kMaxVertices, " vertices and ", kMaxEdges, " edges."));
}

Vertex VertexNumbering::number(VertexId id) {
  Vertex& vertex = numbers_[id];
  if (vertex == kNoVertex) {
    vertex = static_cast<Vertex>(ids.size());
    ids.push_back(id);
    check_graph_size(ids.size(), 0);
  }
  return vertex;
}

NumberedEdges::NumberedEdges(std::vector<Edge> rows) : edges(std::move(rows)) {
  check_graph_size(0, edges.size());
  VertexNumbering numbering(edges.size() * 2 / 3);
  ends.reserve(edges.size());
  for (const Edge& edge : edges) {
    check_interrupts_at(ends.size());
    ends.push_back(numbering.ends_of(edge));
  }
  ids = std::move(numbering.ids);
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

Grouped<uint32_t> NumberedEdges::by_vertex() const {
  return Grouped<uint32_t>::of(ids.size(), [&](auto&& add) {
    for (uint32_t edge = 0; edge < ends.size(); ++edge) {
      add(ends[edge].source, edge);
      if (ends[edge].source != ends[edge].target) add(ends[edge].target, edge);
    }
  });
}

StoredGraph store_edges(ChunkStore& store, NumberedEdges input, const Grouped<uint32_t>& around) {
  constexpr size_t kAhead = 16;
  store.clear();
  GroupWriter groups(store, GraphKind::kEdges, true);
  for (Vertex vertex = 0; vertex < input.ids.size(); ++vertex) {
    if (vertex % 4096 == 0) report_progress("storing the graph", vertex, input.ids.size());
    for (const uint32_t& number : around[vertex]) {
      if (const size_t ahead = &number - around.values.data() + kAhead; ahead < around.values.size()) {
        prefetch_line(&input.edges[around.values[ahead]]);
        prefetch_line(&input.ends[around.values[ahead]]);
      }
      const Edge& edge = input.edges[number];
      const auto [source, target] = input.ends[number];
      source == vertex ? groups.add_half({edge.id, target}, {edge.cost, edge.reverse_cost})
                       : groups.add_half({edge.id, source}, {edge.reverse_cost, edge.cost});
    }
    groups.end_vertex(input.ids[vertex]);
  }
  input.edges = std::vector<Edge>();
  return finish_shape(store, groups.finish(), std::move(input.ids));
}

}  // namespace roadnet
