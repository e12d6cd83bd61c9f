#include "graph/streaming.h"

#include "base/large_vector.h"
#include "graph/graph_editor.h"
#include "storage/sorter.h"

namespace roadnet {
namespace {

struct EdgeById : Edge {
  EdgeId key() const { return id; }
};

struct OwnedHalf {
  Vertex owner;
  HalfEdge half;

  std::pair<Vertex, EdgeId> key() const { return {owner, EdgeId{half.edge}}; }
};

// Returns the number of edges.
uint64_t sort_halves(const EdgeScan& scan, const Workspace& workspace, bool has_arcs,
                     std::vector<VertexId>& ids, Sorter<OwnedHalf>& halves) {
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
    for_each_half(edge, ends, [&](Vertex owner, const HalfEdge& half) { halves.push({owner, half}); });
  }
  ids = std::move(numbering.ids);
  return total;
}

void write_groups(ChunkStore& store, const GraphHeader& header, const std::vector<VertexId>& ids,
                  Sorter<OwnedHalf>& halves) {
  for (size_t start = 0; start < ids.size(); start += kGroupVertices) {
    report_progress("storing the graph", start, ids.size());
    Group group;
    for (uint32_t i = 0; i < kGroupVertices; ++i) {
      if (start + i < ids.size()) group.ids[i] = ids[start + i];
      for (; !halves.empty() && halves.top().owner == start + i; halves.pop()) {
        group.halves.push_back(halves.top().half);
      }
      group.first[i + 1] = static_cast<uint32_t>(group.halves.size());
    }
    group.write(store, header, static_cast<uint32_t>(start / kGroupVertices));
  }
}

// The stored graph does not know which end of an edge is its source.
uint64_t fingerprint_of(Edge edge) {
  if (edge.source > edge.target) edge = {edge.id, edge.target, edge.source, edge.reverse_cost, edge.cost};
  uint64_t sum = 1;
  for (const uint64_t word : std::bit_cast<std::array<uint64_t, 5>>(edge)) sum = scramble(sum + word);
  return sum;
}

}  // namespace

void store_graph(ChunkStore& store, const EdgeScan& scan, const Workspace& workspace, uint32_t format) {
  GraphHeader header{.format = format};
  std::vector<VertexId> ids;
  {
    Sorter<OwnedHalf> halves(workspace.share(2));
    header.edge_count = sort_halves(scan, workspace.share(2), header.has_arcs(), ids, halves);
    halves.sort();
    store.clear();
    write_groups(store, header, ids, halves);
  }
  header.vertex_count = header.vertex_slots = static_cast<uint32_t>(ids.size());
  std::vector<DictionaryEntry> entries;
  entries.reserve(ids.size());
  for (Vertex vertex = 0; vertex < ids.size(); ++vertex) entries.push_back({ids[vertex], vertex, 1});
  write_dictionary(store, header, entries);
  header.stamp = new_stamp();
  write_header(store, header);
}

std::vector<Edge> read_all(const EdgeScan& scan, uint64_t expected) {
  std::vector<Edge> edges;
  reserve_large(edges, std::min<uint64_t>(expected + expected / 16, 1 << 22));
  scan([&](const Edge& edge) { edges.push_back(edge); });
  sort_and_check_ids(edges);
  return edges;
}

uint64_t fingerprint(const EdgeScan& scan) {
  uint64_t sum = 0;
  scan([&](const Edge& edge) { sum += fingerprint_of(edge); });
  return sum;
}

EdgeScan edges_of(const StoredGraph& graph) {
  return [&graph](const EdgeVisitor& visit) {
    const Scanning scanning(*graph.store);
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
