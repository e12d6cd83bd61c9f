#include <cmath>

#include "api/entry.h"
#include "pg/lines/create_edges.h"

namespace roadnet::api {
namespace {

Oid released_create_edges() {
  constexpr const char* kSignature =
      "roadnet.create_edges(pg_catalog.regclass, pg_catalog.text, pg_catalog.float8, pg_catalog.text, "
      "pg_catalog.text, pg_catalog.text, pg_catalog.text, pg_catalog.text, pg_catalog.float8)";
  return pg::call(
      [] { return DatumGetObjectId(DirectFunctionCall1(regprocedurein, CStringGetDatum(kSignature))); });
}

}  // namespace

// Also serves create_edges_with.
ROADNET_FUNCTION(create_edges) {
  require_right_to_first_declaration(released_create_edges());
  pg::LineOptions options;
  options.lines = DatumGetObjectId(arguments.required(0, "lines"));
  options.tolerance = arguments.non_negative(2, "tolerance", 0);
  if (!arguments.is_null(3)) options.split = arguments.option<Split>(3, "split");
  options.oneway = arguments.text(4);
  options.speed = arguments.text(5);
  options.level = arguments.text(6);
  options.geometry = arguments.text(7);
  options.default_speed = arguments.non_negative(8, "default_speed", 50);
  if (std::isinf(options.tolerance) || std::isinf(options.default_speed) || options.default_speed == 0) {
    throw Error(sqlstate::kInvalidParameter, "invalid value for tolerance or default_speed",
                "Use a tolerance of 0 or more metres, and a speed above 0 km/h.");
  }
  if (const auto profile = arguments.text(9)) options.profile = mode_named(*profile);
  for (const auto& [place, ways] : {std::pair(10, OpenWays::kForward),
                                    {11, OpenWays::kBackward},
                                    {12, OpenWays::kBoth},
                                    {17, OpenWays::kNeither}}) {
    for (const std::optional<Datum>& code : arguments.elements(place)) {
      if (code)
        options.codes.at(static_cast<size_t>(ways)).emplace_back(pg::call([&] {
          return TextDatumGetCString(*code);
        }));
    }
  }
  options.cost = arguments.text(13);
  options.reverse_cost = arguments.text(14);
  options.source = arguments.text(15);
  options.target = arguments.text(16);
  options.row_per_direction = arguments.boolean(18, false);
  if (!arguments.is_null(19)) options.speed_unit = arguments.option<SpeedUnit>(19, "speed_unit");
  arguments.required(1, "edges_table");
  return ObjectIdGetDatum(pg::create_edges(options, arguments.text(1).value_or("")));
}

}  // namespace roadnet::api
