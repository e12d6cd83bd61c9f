#pragma once

#include "index/hierarchy/editor.h"

namespace roadnet::hierarchy {

// Recomputes and stores the given arcs, and then only those that depend on one that changed. Returns the
// lower ends of those that have a new cost, sorted; or nothing, with nothing stored, if that takes more than
// `memory`.
std::optional<std::vector<Vertex>> repair(Stored& stored, Editor& editor, std::span<const ArcRef> arc_refs,
                                          size_t memory);

}  // namespace roadnet::hierarchy
