#pragma once

#include "pg/catalog/definition.h"

namespace roadnet::pg {

// Reads from the edge table the ends of the edges with these ids, and perhaps of others. A row that is no
// edge is passed over.
void for_each_edge_ends(const Definition& definition, std::span<const EdgeId> ids,
                        const std::function<void(EdgeId, VertexId source, VertexId target)>& visit);

}  // namespace roadnet::pg
