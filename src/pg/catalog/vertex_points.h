#pragma once

#include "pg/catalog/definition.h"

namespace roadnet::pg {

struct VertexPoint {
  VertexId id;
  Datum point;
  double x;
  double y;
};

// Calls `visit` once for each vertex that some edge's line gives a place.
void for_each_vertex_point(const Definition& definition,
                           const std::function<void(const VertexPoint&)>& visit);

}  // namespace roadnet::pg
