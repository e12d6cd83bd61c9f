#pragma once

#include <memory>

#include "graph/shortcut_search.h"
#include "index/hierarchy/format.h"

namespace roadnet::hierarchy {

// It is fastest when routes from the same starts follow each other.
std::unique_ptr<ShortcutSearch> shortcut_search(const Stored& stored, const StoredGraph& graph);

}  // namespace roadnet::hierarchy
