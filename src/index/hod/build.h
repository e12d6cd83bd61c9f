#pragma once

#include "graph/stored_graph.h"
#include "index/hod/format.h"
#include "storage/spool.h"

namespace roadnet::hod {

// Replaces all that `store` holds.
void build(ChunkStore& store, const StoredGraph& graph, const Workspace& workspace, Reason reason);

}  // namespace roadnet::hod
