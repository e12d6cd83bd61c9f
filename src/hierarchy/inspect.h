#pragma once

#include <functional>
#include <optional>

#include "graph/graph_editor.h"
#include "hierarchy/format.h"

namespace roadnet::hierarchy {

// One direction of an arc that has a path: an edge, or a shortcut by way of a lower vertex.
struct Shortcut {
  VertexId source;
  VertexId target;
  Cost cost;
  std::optional<EdgeId> edge;
  std::optional<VertexId> via;
};

void for_each_shortcut(const Stored& stored, GraphEditor& graph,
                       const std::function<void(const Shortcut&)>& visit);

// The nodes and order of the tree of a hierarchy that has taken in no new edges.
SeparatorTree tree_of(const Stored& stored);

// Throws Unreadable unless the hierarchy is exactly right for the graph.
void verify(const Stored& stored, GraphEditor& graph);

}  // namespace roadnet::hierarchy
