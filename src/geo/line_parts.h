#pragma once

#include "geo/polyline.h"

namespace roadnet {

// A point in a table's SRID, and as the ruler takes it.
struct Location {
  Point drawn;
  Point measured;
};

// The points of a line, or of one part of a MultiLineString.
struct Shape {
  Points drawn;
  Points measured;

  size_t size() const { return drawn.size(); }
  Location operator[](size_t i) const { return {drawn[i], measured[i]}; }
  void push_back(Location location) {
    drawn.push_back(location.drawn);
    measured.push_back(location.measured);
  }
};

// One line through all the parts, however they are ordered and turned. It runs the way that the first part
// does.
Shape join_parts(std::vector<Shape> parts);

}  // namespace roadnet
