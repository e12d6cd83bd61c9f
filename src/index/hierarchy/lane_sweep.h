#pragma once

#include <memory>

#include "graph/lane_sweep.h"
#include "index/hierarchy/format.h"

namespace roadnet::hierarchy {

// Its time goes with the area within reach, and its memory with the height of the tree.
std::unique_ptr<LaneSweep> lane_sweep(const Stored& stored, Direction direction, size_t lanes);

}  // namespace roadnet::hierarchy
