#pragma once

#include "graph/graph_editor.h"
#include "index/hierarchy/format.h"

namespace roadnet::hierarchy {

// One statement may add this many edges between vertices that no arc joins yet; more take longer than a
// build.
inline constexpr uint32_t kMaxNewLinks = 1000;

// A new road joins about this many pairs of states.
inline uint32_t links_per_edge(const GraphHeader& graph) { return graph.has_arcs() ? 10 : 1; }

// Brings a hierarchy that was current before `changes` up to the saved graph. False, and nothing is written,
// if that would take more than `max_new_links`.
bool follow(const Stored& stored, GraphEditor& graph, const GraphChanges& changes, uint32_t max_new_links);

// Whether new edges have made it enough slower than a fresh build.
bool is_worn(const Header& header);

}  // namespace roadnet::hierarchy
