#pragma once

#include <functional>
#include <optional>

#include "graph/graph_editor.h"
#include "index/hierarchy/format.h"
#include "index/index_type.h"

namespace roadnet::hierarchy {

void for_each_shortcut(const Stored& stored, const StoredGraph& graph, const ShortcutVisitor& visit);

// The nodes and order of the tree of a hierarchy that has taken in no new edges.
SeparatorTree tree_of(const Stored& stored);

// Throws Unreadable unless the hierarchy is exactly right for the graph.
void verify(const Stored& stored, const StoredGraph& graph);

}  // namespace roadnet::hierarchy
