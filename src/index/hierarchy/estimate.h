#pragma once

#include "graph/guided_search.h"
#include "index/hierarchy/format.h"

namespace roadnet::hierarchy {

std::unique_ptr<Estimate> estimate_to(const Stored& stored, Endpoints ends);

}  // namespace roadnet::hierarchy
