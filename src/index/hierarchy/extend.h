#pragma once

#include "index/hierarchy/editor.h"

namespace roadnet::hierarchy {

// Gives each vertex that the graph has gained a node of its own.
void add_new_vertices(Editor& editor);

// Makes room for an edge between two vertices that no arc joins, and appends the new arcs, whose costs are
// still to be repaired. False if a node would outgrow the format; the editor must then not be saved.
bool join(Editor& editor, EdgeEnds ends, std::vector<ArcRef>& new_arcs);

}  // namespace roadnet::hierarchy
