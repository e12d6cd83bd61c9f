#pragma once

#include "graph/stored_graph.h"
#include "index/hierarchy/walk.h"

namespace roadnet::hierarchy {

// Sets `path` to the edges that the arcs, which lead from one of `ends` to the other, stand for.
void unpack(const Stored& stored, const StoredGraph& graph, VertexPair ends,
            std::span<const DirectedArc> arcs, Path& path);

}  // namespace roadnet::hierarchy
