#pragma once

#include "graph/grouped.h"
#include "pg/network/reader.h"
#include "pg/runtime/rows.h"

namespace roadnet::pg {

// Calls visit(group, polygons) for each group of edges of the network's graph, in order; with NULL where they
// have no lines.
void for_each_outline(Reader& reader, Grouped<EdgeId> groups,
                      const std::function<void(uint32_t, const Value&)>& visit);

}  // namespace roadnet::pg
