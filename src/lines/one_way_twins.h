#pragma once

#include "lines/node_ids.h"

namespace roadnet {

// A network with turns takes two one-way edges between the same junctions for the two sides of one street,
// and going from one to the other for a U-turn. This cuts such pieces at a middle point, as they are roads of
// their own, such as the halves of a roundabout.
void part_one_way_twins(LineSet& lines, NodeIds& nodes, const std::function<bool(uint32_t line)>& is_one_way);

// The lines for which another leads from their last junction to their first.
size_t count_lines_with_twins(const LineSet& lines);

}  // namespace roadnet
