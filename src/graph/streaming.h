// Storing and comparing graphs of any size, with only per-vertex arrays in memory.
#pragma once

#include "graph/stored_graph.h"
#include "storage/spool.h"

namespace roadnet {

// Each scan visits every edge of the table, in any order.
using EdgeVisitor = std::function<void(const Edge&)>;
using EdgeScan = std::function<void(const EdgeVisitor&)>;
using RowVisitor = std::function<void(const EdgeRow&)>;
using RowScan = std::function<void(const RowVisitor&)>;
using LinkVisitor = std::function<void(const Link&)>;
using LinkScan = std::function<void(const LinkVisitor&)>;

inline Edge weighed(const EdgeRow& row, Weighing weighing) {
  return {row.id, row.source, row.target, weighing.weigh(row.cost, row.reluctance),
          weighing.weigh(row.reverse_cost, row.reverse_reluctance)};
}
EdgeScan weighed(RowScan scan, Weighing weighing);

// Both replace all that `store` holds, and number the vertices as they first appear in the order of the ids.
// The first leaves the header of the costs to the caller, and the second all the costs.
StoredGraph store_edges(ChunkStore& store, const EdgeScan& scan, const Workspace& workspace);
StoredGraph store_arcs(ChunkStore& store, const LinkScan& scan, const Workspace& workspace);

EdgeScan edges_of(const StoredGraph& graph);

// Equal for equal sets of edges, and otherwise only by a chance of 2^-64.
uint64_t fingerprint(const EdgeScan& scan);

}  // namespace roadnet
