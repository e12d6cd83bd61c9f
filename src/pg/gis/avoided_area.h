#pragma once

#include "geo/obstacle.h"
#include "pg/gis/road_lines.h"

namespace roadnet::pg {

// The geometry that a route must keep out of.
class AvoidedArea {
 public:
  AvoidedArea(const Definition& definition, RoadLines& lines, Datum shape);

  // The edges whose lines meet it, sorted.
  const std::vector<EdgeId>& edges() const { return edges_; }
  // Confines the places on those edges to the stretches that are clear, and removes those that lie within it.
  void confine(Stop& stop);

 private:
  RoadLines& lines_;
  Obstacle obstacle_;
  std::vector<EdgeId> edges_;
};

}  // namespace roadnet::pg
