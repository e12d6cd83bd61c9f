#include "api/direction.h"
#include "api/entry.h"
#include "api/map_call.h"
#include "base/monitor.h"
#include "pg/gis/isochrones.h"
#include "query/reach.h"

namespace roadnet::api {

ROADNET_FUNCTION(isochrone) {
  const Direction direction = direction_of(arguments);
  std::vector<Cost> max_costs;
  for (const std::optional<Datum>& element : arguments.elements(2)) {
    if (element) max_costs.push_back(pg::require_non_negative(DatumGetFloat8(*element), "max_costs"));
  }
  sort_without_repeats(max_costs);
  const auto margin = arguments.is_null(6) ? std::nullopt : std::optional(DatumGetFloat8(arguments.datum(6)));
  if (margin && !(*margin >= 1e-9 && *margin <= 1e6)) {
    throw Error(sqlstate::kInvalidParameter, concat("invalid value for margin: ", *margin),
                "Use a width in metres, such as 50.");
  }
  MapCall call(arguments, 4);
  pg::ReachedRoads reached{call.origins(1), direction, {}};
  if (max_costs.empty()) return pg::Rows::done();
  reached.entered = entered_edges(call.reader->network(), reached.origins, direction, max_costs.back());
  pg::draw_isochrones(call.lines, std::move(reached), max_costs, margin, [&](Cost max_cost, Datum polygons) {
    call.rows.add({call.sequence.next(), max_cost, pg::Value::of(polygons)});
  });
  return pg::Rows::done();
}

}  // namespace roadnet::api
