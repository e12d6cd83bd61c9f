#pragma once

#include "index/hierarchy/format.h"
#include "index/index_type.h"

namespace roadnet::hierarchy {

// One statement may add this many edges between vertices that no arc joins yet; more take longer than a
// build.
inline constexpr uint32_t kMaxNewLinks = 1000;

// Brings a hierarchy that was current before the write up to the saved graph. If the shape has changed, it
// does the same for the variants. False, and nothing is written, if that would take too many new links.
bool follow(GraphWrite& write);

// Gives a hierarchy of the joined format its separate costs.
void part_from_costs(Stored& stored, bool is_directed);

// Whether new edges have made it enough slower than a fresh build.
bool is_worn(const Header& header);

}  // namespace roadnet::hierarchy
