#pragma once

#include "base/point.h"
#include "pg/catalog/definition.h"

namespace roadnet::pg {

// Calls visit(id, point, its SRID) once for each vertex that some edge's line gives a place, by their ids.
void for_each_vertex_point(const Definition& definition,
                           const std::function<void(VertexId, Point, int32_t)>& visit);

}  // namespace roadnet::pg
