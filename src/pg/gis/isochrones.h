#pragma once

#include "pg/gis/road_lines.h"

namespace roadnet::pg {

// What a search found. Any other open road holds an isochrone back, whyever it was not entered.
struct ReachedRoads {
  std::vector<Stop> origins;
  Direction direction;
  std::vector<EnteredEdge> entered;  // all that can be entered within the highest cost
};

// Calls visit(max_cost, polygons) for each of the ascending `max_costs`, unless no origin has a place.
// Without a `margin`, in metres, one is chosen to suit the size of each area.
void draw_isochrones(RoadLines& lines, ReachedRoads reached, std::span<const Cost> max_costs,
                     std::optional<double> margin, const std::function<void(Cost, Datum)>& visit);

}  // namespace roadnet::pg
