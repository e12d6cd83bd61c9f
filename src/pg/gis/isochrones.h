#pragma once

#include "pg/gis/road_lines.h"

namespace roadnet::pg {

// Calls visit(max_cost, polygons) for each of the ascending `max_costs`. Without a `margin`, in metres, one
// is chosen to suit the length of the roads.
void draw_isochrones(Network& network, RoadLines& lines, const Place& origin, Direction direction,
                     std::span<const Cost> max_costs, std::optional<double> margin,
                     const std::function<void(Cost, Datum)>& visit);

}  // namespace roadnet::pg
