#pragma once

#include <functional>

#include "graph/stored_graph.h"
#include "index/labels/format.h"

namespace roadnet::labels {

struct Entry {
  const char* kind;  // outer, inner or bridge
  VertexId hub;
  Cost to_hub;
  Cost from_hub;
};

// What is stored for a vertex: nothing if it lies in a pocket.
std::vector<Entry> entries_of(const Stored& stored, const hierarchy::Stored& hierarchy,
                              const StoredGraph& graph, Vertex vertex);

// Throws Unreadable unless the labels hold just the costs that a build would write now.
void verify(const Stored& stored, const hierarchy::Stored& hierarchy, const StoredGraph& graph);

}  // namespace roadnet::labels
