// What isochrone and constrained_isochrone share.
#pragma once

#include "api/map_call.h"
#include "pg/gis/isochrones.h"

namespace roadnet::api {

struct IsochroneOptions {
  IsochroneOptions(const pg::Arguments& arguments, Direction given_direction, int margin_place);

  Direction direction;
  std::vector<Cost> max_costs;  // ascending
  std::optional<double> margin;
};

Datum isochrone_rows(MapCall& call, const IsochroneOptions& options, pg::ReachedRoads reached);

}  // namespace roadnet::api
