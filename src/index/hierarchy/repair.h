#pragma once

#include "index/hierarchy/editor.h"

namespace roadnet::hierarchy {

// Recomputes the given arcs, and then only those that depend on one that changed. Returns the lower ends of
// those that have a new cost, sorted.
std::vector<Vertex> repair(Editor& editor, std::span<const ArcRef> arc_refs);

}  // namespace roadnet::hierarchy
