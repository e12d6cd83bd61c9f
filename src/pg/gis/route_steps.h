#pragma once

#include "pg/gis/road_lines.h"
#include "query/router.h"

namespace roadnet::pg {

struct RouteStep {
  EdgeId edge;
  Cost cost;
  Points line;  // turned and trimmed; empty if the edge has none
};

// The route through the stops in order; nothing if a leg has none.
std::optional<std::vector<RouteStep>> route_steps(Router& router, RoadLines& lines,
                                                  std::span<const Stop> stops);

}  // namespace roadnet::pg
