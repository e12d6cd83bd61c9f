#pragma once

#include "index/hierarchy/format.h"
#include "index/index_type.h"

namespace roadnet::hierarchy {

// One statement may add this many edges between vertices that no arc joins yet; more take longer than a
// build.
inline constexpr uint32_t kMaxNewLinks = 1000;

// Brings a hierarchy that was current before the write up to the saved graph. False, and nothing is written,
// if that would take too many new links.
bool follow(const Stored& stored, GraphWrite& write);

// Whether new edges have made it enough slower than a fresh build.
bool is_worn(const Header& header);

}  // namespace roadnet::hierarchy
