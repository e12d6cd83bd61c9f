// Bringing a network's graph and indexes up to its edge table.
#pragma once

#include "index/hierarchy/ordering.h"

namespace roadnet {

// Rebuilds every index that is not fresh, of a base and then of its variants. Those have a hierarchy if it
// has.
void rebuild_stale_indexes(WritableNetwork& network);

// Gives a new or redefined variant its costs and indexes.
void build_variant(WritableNetwork& variant);

// Brings a base and its variants up to the edge table by the cheapest means, and mends any damage.
void refresh(WritableNetwork& network);

// Refuses to let `index` go, or change its type, under another that is built on it.
void require_nothing_built_on(NetworkStores& network, IndexName index, const std::string& needed);

}  // namespace roadnet
