#pragma once

#include "pg/gis/road_lines.h"

namespace roadnet::pg {

struct RouteStep {
  EdgeId edge;
  Cost cost;
  Points line;  // turned and trimmed; empty if the edge has none
};

// The route through the stops in order; nothing if a leg has none.
std::optional<std::vector<RouteStep>> route_steps(Search& search, RoadLines& lines,
                                                  std::span<const Place> stops);

}  // namespace roadnet::pg
