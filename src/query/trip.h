// Tours of points on the map.
#pragma once

#include "query/legs.h"
#include "query/point_matrix.h"
#include "query/tour.h"

namespace roadnet {

struct Trip {
  std::vector<uint32_t> order;
  std::vector<Stop> stops;  // in that order
  std::vector<Leg> legs;
};

// Every point is near a road. They leave their islands only if there is no trip otherwise, and if there is
// still none the error names a point.
Trip find_trip(Router& router, const MatrixSide& points, TourShape shape);

}  // namespace roadnet
