#pragma once

#include "lines/line_set.h"

namespace roadnet {

// Of the candidate lines, those that run head to tail round a small circle. For files that do not mark their
// roundabouts. The junctions must have been found.
std::vector<uint32_t> lines_of_round_rings(const LineSet& lines,
                                           const std::function<bool(uint32_t line)>& is_candidate);

}  // namespace roadnet
