#pragma once

#include "index/hod/format.h"
#include "index/index_type.h"

namespace roadnet::hod {

// Throws Unreadable at an arc that does not stand for an edge or for two arcs of its cost.
void for_each_shortcut(const Stored& stored, const StoredGraph& graph, const ShortcutVisitor& visit);

// Checks every arc, and that a few sweeps leave no edge that would shorten a distance.
void verify(const Stored& stored, const StoredGraph& graph);

}  // namespace roadnet::hod
