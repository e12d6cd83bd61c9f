#pragma once

#include "pg/gis/road_lines.h"

namespace roadnet::pg {

// The lengths of edges, for one call that needs many. It keeps none of their lines.
class EdgeLengths {
 public:
  explicit EdgeLengths(RoadLines& lines) : lines_(lines) {}

  // One for each id; NaN if the edge has no line.
  void measure(std::span<const EdgeId> ids, std::span<double> lengths);

 private:
  Vertex number_of(EdgeId id);

  RoadLines& lines_;
  IdMap numbers_{256};
  std::vector<double> lengths_;
  std::vector<EdgeId> missing_;
  bool has_all_ = false;
};

}  // namespace roadnet::pg
