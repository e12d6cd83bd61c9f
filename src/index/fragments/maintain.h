#pragma once

#include "graph/changes.h"
#include "graph/stored_graph.h"
#include "index/fragments/format.h"

namespace roadnet::fragments {

// Repairs the fragments of changed and removed edges, and their matrices; the bounds become stale. False, and
// nothing is written, if there are new edges.
bool follow(const Stored& stored, const StoredGraph& graph, const GraphChanges& changes);

}  // namespace roadnet::fragments
