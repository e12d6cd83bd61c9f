#pragma once

#include "network/environment.h"

namespace roadnet {

// Stores the graph anew from the edge table, and the hierarchy with it, whose order numbers the vertices.
void build_graph(WritableNetwork& network, Ordering ordering);

// Rebuilds every index that is not current.
void rebuild_stale_indexes(WritableNetwork& network);

// Brings everything up to the edge table by the cheapest means, and mends any damage.
void refresh(WritableNetwork& network);

}  // namespace roadnet
