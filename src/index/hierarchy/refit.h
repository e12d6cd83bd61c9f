#pragma once

#include "index/hierarchy/editor.h"

namespace roadnet::hierarchy {

// Fits a set of costs to the shape that the editor has extended and not yet saved. The new arcs have no
// paths.
void refit_costs(Editor& editor, Stored& set);

}  // namespace roadnet::hierarchy
