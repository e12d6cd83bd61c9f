// Storing and comparing graphs of any size, with only per-vertex arrays in memory.
#pragma once

#include "graph/stored_graph.h"
#include "storage/spool.h"

namespace roadnet {

using EdgeVisitor = std::function<void(const Edge&)>;
// Visits every edge of the table, in any order.
using EdgeScan = std::function<void(const EdgeVisitor&)>;

// Replaces all that `store` holds, numbering the vertices as they first appear in the order of edge ids.
void store_graph(ChunkStore& store, const EdgeScan& scan, const Workspace& workspace,
                 uint32_t format = GraphHeader::kFormat);

EdgeScan edges_of(const StoredGraph& graph);

// Sorted by id; a repeated one is refused.
std::vector<Edge> read_all(const EdgeScan& scan, uint64_t expected = 0);

// Equal for equal sets of edges, and otherwise only by a chance of 2^-64.
uint64_t fingerprint(const EdgeScan& scan);

}  // namespace roadnet
