#include "api/isochrone.h"

#include "api/direction.h"
#include "api/entry.h"
#include "base/monitor.h"
#include "query/reach.h"

namespace roadnet::api {

IsochroneOptions::IsochroneOptions(const pg::Arguments& arguments, Direction given_direction,
                                   int margin_place)
    : direction(given_direction) {
  for (const std::optional<Datum>& element : arguments.elements(2)) {
    if (element) max_costs.push_back(pg::require_non_negative(DatumGetFloat8(*element), "max_costs"));
  }
  sort_without_repeats(max_costs);
  if (!arguments.is_null(margin_place)) margin = DatumGetFloat8(arguments.datum(margin_place));
  if (margin && !(*margin >= 1e-9 && *margin <= 1e6)) {
    throw Error(sqlstate::kInvalidParameter, concat("invalid value for margin: ", *margin),
                "Use a width in metres, such as 50.");
  }
}

Datum isochrone_rows(MapCall& call, const IsochroneOptions& options, pg::ReachedRoads reached) {
  if (options.max_costs.empty()) return pg::Rows::done();
  pg::draw_isochrones(call.lines, std::move(reached), options.max_costs, options.margin,
                      [&](Cost max_cost, Datum polygons) {
                        call.rows.add({call.sequence.next(), max_cost, pg::Value::of(polygons)});
                      });
  return pg::Rows::done();
}

ROADNET_FUNCTION(isochrone) {
  const IsochroneOptions options(arguments, direction_of(arguments), 6);
  MapCall call(arguments, 4);
  pg::ReachedRoads reached{call.origins(1, options.direction), options.direction, {}};
  if (!options.max_costs.empty())
    reached.entered =
        entered_edges(call.reader->network(), reached.origins, options.direction, options.max_costs.back());
  return isochrone_rows(call, options, std::move(reached));
}

}  // namespace roadnet::api
