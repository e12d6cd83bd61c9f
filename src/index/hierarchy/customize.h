#pragma once

#include <functional>

#include "index/hierarchy/editor.h"

namespace roadnet::hierarchy {

// Computes every arc from the graph's costs, and hands over each block as soon as it is complete.
void customize(Editor& editor,
               const std::function<void(uint32_t block, std::span<const Arc> arcs)>& finished);

void customize_and_save(Editor& editor);

}  // namespace roadnet::hierarchy
