#include "pg/gis/avoided_area.h"

#include <cmath>

#include "base/monitor.h"
#include "geo/wkb.h"
#include "pg/catalog/edge_reader.h"
#include "pg/runtime/statement.h"

namespace roadnet::pg {

// A geometry without an SRID is taken to be in the network's, and so is any if the network has none.
std::string AvoidedArea::shape_sql() const {
  const std::string gis = postgis_prefix();
  return concat("(CASE WHEN ", gis, "ST_SRID($1) = 0 OR ", lines_.srid(), " = 0 THEN ", gis,
                "ST_SetSRID($1, ", lines_.srid(), ") ELSE ", gis, "ST_Transform($1, ", lines_.srid(),
                ") END)");
}

AvoidedArea::AvoidedArea(const Definition& definition, RoadLines& lines, Datum shape)
    : lines_(lines), shape_(shape) {
  const RunAs caller(GetUserId());
  const std::string gis = postgis_prefix();
  bool is_empty = false;
  for_each_row(
      concat("SELECT ", gis, "ST_NPoints($1), ", wkb_sql(gis + "ST_Points($1)")),
      std::array{Parameter{RoadLines::geometry_type(), shape}},
      [&](SqlRow row) {
        is_empty = DatumGetInt32(row[0]) == 0;
        if (std::ssize(read_wkb(row.bytes(1))) >= DatumGetInt32(row[0])) return;
        throw Error(sqlstate::kInvalidParameter, "a coordinate of avoid is not a finite number",
                    "Check how the shape was made.");
      },
      Plan::kKeep);
  const Oid id_type = column_of(definition.edges, definition.column(Role::kId)).type;
  const bool is_geography =
      column_of(definition.edges, definition.column(Role::kGeometry)).type != RoadLines::geometry_type();
  for_each_row(
      concat("SELECT e.", definition.quoted_column(Role::kId), " FROM ", qualified_name(definition.edges),
             " e WHERE ", gis, "ST_Intersects(e.", definition.quoted_column(Role::kGeometry), ", ",
             shape_sql(), is_geography ? "::" + gis + "geography" : "", ")"),
      std::array{Parameter{RoadLines::geometry_type(), shape}}, [&](SqlRow row) {
        if (const auto id = row.is_null(0) ? std::nullopt : whole_number(row[0], id_type))
          edges_.push_back(*id);
      });
  sort_without_repeats(edges_);
  if (!edges_.empty() || is_empty || !is_first_in_statement("nothing avoided")) return;
  warning("avoid meets no road, and so changes nothing",
          "Check its SRID and that longitude comes first. A point hardly ever lies on a line: give it a "
          "radius with ST_Buffer.");
}

void AvoidedArea::confine(Stop& stop) {
  const RunAs caller(GetUserId());
  const std::string gis = postgis_prefix();
  for (Place& place : stop.places) {
    if (!std::ranges::binary_search(edges_, place.edge.id)) continue;
    for (const double end : {0, 1}) {
      // How far the way to that end gets before it first meets the area.
      Points way = lines_.cut({place.edge, place.fraction, end, 0});
      way.erase(std::unique(way.begin(), way.end()), way.end());
      const Points measured = lines_.measured(way);
      double clear = kInfinity;
      for_each_row(
          concat("SELECT ", wkb_sql(concat(gis, "ST_Points(", gis, "ST_Intersection($2, ", gis,
                                           "ST_MakeValid(", gis, "ST_CurveToLine(", shape_sql(), "))))"))),
          std::array{Parameter{RoadLines::geometry_type(), shape_},
                     Parameter{RoadLines::geometry_type(), lines_.geometry(way)}},
          [&](SqlRow row) {
            for (const Point point : lines_.measured(read_wkb(row.bytes(0))))
              clear = std::min(clear, nearest_on(measured, point, lines_.ruler()).fraction);
          });
      if (clear < kInfinity)
        (end == 0 ? place.blocked_below : place.blocked_above) = std::lerp(place.fraction, end, clear);
    }
  }
  std::erase_if(stop.places, [](const Place& place) {
    return place.blocked_below >= place.fraction || place.blocked_above <= place.fraction;
  });
}

}  // namespace roadnet::pg
