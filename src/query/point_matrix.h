// Matrices between points of the map.
#pragma once

#include "geo/places.h"
#include "query/router.h"

namespace roadnet {

// A row, in weights. A cell that has no route costs infinity, and has moved nothing.
struct PointRow {
  size_t start;
  std::span<const Cost> costs;
  std::span<const double> lengths;  // empty unless they were asked for
  std::span<const Moves> moves;
};

// Sets a length for each id.
using EdgeLength = std::function<void(std::span<const EdgeId>, std::span<double>)>;

// The points of one side. `off_island` is called to fill in a point's second landing, if any cell could need
// it.
struct MatrixSide {
  std::vector<MapPoint> points;
  std::function<std::optional<Landing>(size_t point, const Landing& nearest)> off_island;
};

// Each cell depends on its two points alone. With `length_of`, it also finds the length of each route.
void point_matrix(Router& router, MatrixSide& starts, MatrixSide& ends, const EdgeLength& length_of,
                  const std::function<void(const PointRow&)>& sink);

}  // namespace roadnet
