// Separators by maximum flow. METIS finds a good cut of a coarse picture of the graph; a flow finds the least
// one between two regions, such as the bridges over a river.
#pragma once

#include <span>

#include "partition/adjacency.h"

namespace roadnet {

// A cut puts each vertex on side 0 or 1, or in the separator.
inline constexpr uint8_t kSeparatorSide = 2;

// Lower is better; infinite if the cut leaves one side empty.
double cut_price(std::span<const uint8_t> sides);

// These replace `sides` if they find a cheaper cut of the connected graph: one that runs alongside it, or one
// between two far ends.
void straighten_cut(const Adjacency& graph, std::span<uint8_t> sides);
void cut_across(const Adjacency& graph, std::span<uint8_t> sides);

}  // namespace roadnet
