// Bringing a network's graph and indexes up to its edge table.
#pragma once

#include "index/hierarchy/ordering.h"

namespace roadnet {

// Rebuilds every index that is not fresh.
void rebuild_stale_indexes(WritableNetwork& network);

// Brings everything up to the edge table by the cheapest means, and mends any damage.
void refresh(WritableNetwork& network);

// Refuses to let `index` go, or change its type, under another that is built on it.
void require_nothing_built_on(NetworkStores& network, IndexName index, const std::string& needed);

}  // namespace roadnet
