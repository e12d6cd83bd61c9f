#pragma once

#include "pg/definition.h"

namespace roadnet::pg {

// Calls visit(id, point) once for each vertex that some edge's line gives a place.
void for_each_vertex_point(const Definition& definition, const std::function<void(VertexId, Datum)>& visit);

}  // namespace roadnet::pg
