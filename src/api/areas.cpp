#include "api/entry.h"
#include "api/map_call.h"
#include "base/monitor.h"
#include "pg/gis/isochrones.h"
#include "query/reach.h"

namespace roadnet::api {
namespace {

Direction direction_of(const pg::Arguments& arguments) {
  return Direction(choose_word("direction", arguments.text(3).value_or("from"), std::array{"from", "to"}));
}

}  // namespace

ROADNET_FUNCTION(service_area) {
  const Direction direction = direction_of(arguments);
  const Cost max_cost = arguments.non_negative(2, "max_cost", 0);
  MapCall call(arguments, 4);
  const std::optional<Place> origin = call.place_of(call.point(1));
  if (!origin || arguments.is_null(2)) return pg::Rows::done();
  const std::vector<Stretch> stretches = stretches_within(
      entered_edges(call.reader->network(), std::array{Stop{kNoVertex, {*origin}}}, direction, max_cost),
      {*origin}, direction, max_cost);
  call.lines.load_with_neighbours(stretches);
  for (const Stretch& stretch : stretches) {
    Points line = call.lines.cut(stretch);
    if (direction == Direction::kBackward) std::ranges::reverse(line);
    call.rows.add({call.sequence.next(), stretch.edge.id, stretch.cost, call.geometry(line)});
  }
  return pg::Rows::done();
}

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
  if (const std::optional<Place> origin = call.place_of(call.point(1))) {
    pg::draw_isochrones(call.reader->network(), call.lines, *origin, direction, max_costs, margin,
                        [&](Cost max_cost, Datum polygons) {
                          call.rows.add({call.sequence.next(), max_cost, pg::Value::of(polygons)});
                        });
  }
  return pg::Rows::done();
}

}  // namespace roadnet::api
