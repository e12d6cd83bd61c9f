#include "graph/streaming.h"

#include "graph/edge_list.h"
#include "graph/group.h"
#include "storage/sorter.h"

namespace roadnet {
namespace {

struct EdgeById : Edge {
  EdgeId key() const { return id; }
};

// Through the sort, an arc has its turn in place of the two costs.
struct OwnedHalf {
  Vertex owner;
  HalfEdge half;

  std::pair<Vertex, EdgeId> key() const { return {owner, EdgeId{half.edge}}; }
};

void sort_halves(const EdgeScan& scan, const Workspace& workspace, bool has_arcs, std::vector<VertexId>& ids,
                 Sorter<OwnedHalf>& halves) {
  Sorter<EdgeById> edges(workspace);
  uint64_t total = 0;
  scan([&](const Edge& edge) {
    check_graph_size(0, ++total);
    edges.push({edge});
  });
  edges.sort();

  VertexNumbering numbering(0);
  for (uint64_t done = 0; !edges.empty(); ++done) {
    if (done % 65536 == 0) report_progress("sorting the edges", done, total);
    Edge edge = edges.top();
    edges.pop();
    if (!edges.empty() && edges.top().id == edge.id) throw_repeated_id(edge, edges.top());
    const EdgeEnds ends = numbering.ends_of(edge);
    if (has_arcs) edge.id = arc_id(ends.source, ends.target);
    for_each_half(edge, ends, [&](Vertex owner, const HalfEdge& half) {
      halves.push({owner, has_arcs ? HalfEdge{edge.id, edge.cost, edge.reverse_cost, half.other} : half});
    });
  }
  ids = std::move(numbering.ids);
}

StoredGraph store_graph(ChunkStore& store, const EdgeScan& scan, const Workspace& workspace, GraphKind kind) {
  const bool has_arcs = kind == GraphKind::kArcs;
  std::vector<VertexId> ids;
  GroupWriter groups(store, kind, !has_arcs);
  {
    Sorter<OwnedHalf> halves(workspace.share(2));
    sort_halves(scan, workspace.share(2), has_arcs, ids, halves);
    halves.sort();
    store.clear();
    for (Vertex vertex = 0; vertex < ids.size(); ++vertex) {
      if (vertex % 4096 == 0) report_progress("storing the graph", vertex, ids.size());
      for (; !halves.empty() && halves.top().owner == vertex; halves.pop()) {
        const HalfEdge half = halves.top().half;
        groups.add_half({half.edge, half.other, has_arcs ? TurnCost{half.out, half.in} : TurnCost{}},
                        {half.out, half.in});
      }
      groups.end_vertex(ids[vertex]);
    }
  }
  return finish_shape(store, groups.finish(), std::move(ids));
}

// The stored graph does not know which end of an edge is its source.
uint64_t fingerprint_of(Edge edge) {
  if (edge.source > edge.target) edge = {edge.id, edge.target, edge.source, edge.reverse_cost, edge.cost};
  uint64_t sum = 1;
  for (const uint64_t word : std::bit_cast<std::array<uint64_t, 5>>(edge)) sum = scramble(sum + word);
  return sum;
}

}  // namespace

EdgeScan weighed(RowScan scan, Weighing weighing) {
  return [scan = std::move(scan), weighing](const EdgeVisitor& visit) {
    scan([&](const EdgeRow& row) { visit(weighed(row, weighing)); });
  };
}

StoredGraph store_edges(ChunkStore& store, const EdgeScan& scan, const Workspace& workspace) {
  return store_graph(store, scan, workspace, GraphKind::kEdges);
}

StoredGraph store_arcs(ChunkStore& store, const LinkScan& scan, const Workspace& workspace) {
  const EdgeScan as_edges = [&](const EdgeVisitor& visit) {
    scan([&](const Link& arc) {
      visit({arc.id, arc.source, arc.target, arc.turn.cost, arc.turn.reluctance});
    });
  };
  return store_graph(store, as_edges, workspace, GraphKind::kArcs);
}

uint64_t fingerprint(const EdgeScan& scan) {
  uint64_t sum = 0;
  scan([&](const Edge& edge) { sum += fingerprint_of(edge); });
  return sum;
}

EdgeScan edges_of(const StoredGraph& graph) {
  return [&graph](const EdgeVisitor& visit) {
    const Scanning scanning(*graph.store, graph.costs);
    GraphCursor cursor(graph);
    std::vector<VertexId> ids;
    for (Vertex vertex = 0; vertex < graph.header.vertex_slots; ++vertex) {
      check_interrupts_at(vertex);
      ids.push_back(cursor.id(vertex));
      cursor.for_each_edge(vertex, [&](const HalfEdge& half, uint32_t) {
        if (half.other <= vertex) visit({half.edge, ids[vertex], ids[half.other], half.out, half.in});
      });
    }
  };
}

}  // namespace roadnet
