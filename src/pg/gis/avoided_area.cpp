#include "pg/gis/avoided_area.h"

#include <cmath>

#include "base/monitor.h"
#include "pg/catalog/edge_reader.h"
#include "pg/runtime/statement.h"

namespace roadnet::pg {
namespace {

// A geometry without an SRID is taken to be in the network's, and so is any if the network has none.
std::string shape_sql(int32_t srid) {
  const std::string gis = postgis_prefix();
  return concat("(CASE WHEN ", gis, "ST_SRID($1) = 0 OR ", srid, " = 0 THEN ", gis, "ST_SetSRID($1, ", srid,
                ") ELSE ", gis, "ST_Transform($1, ", srid, ") END)");
}

Figure figure_of(Datum shape, int32_t srid) {
  const RunAs caller(GetUserId());
  const std::string gis = postgis_prefix();
  const std::array parameters{Parameter{RoadLines::geometry_type(), shape}};
  for_each_row(
      concat("SELECT ", gis, "ST_NPoints($1), ", wkb_sql(gis + "ST_Points($1)")), parameters,
      [&](SqlRow row) {
        if (std::ssize(read_wkb(row.bytes(1))) >= DatumGetInt32(row[0])) return;
        throw Error(sqlstate::kInvalidParameter, "a coordinate of avoid is not a finite number",
                    "Check how the shape was made.");
      },
      Planning::kKeep);
  Figure figure;
  for_each_row(
      "SELECT " + wkb_sql(concat(gis, "ST_CurveToLine(", shape_sql(srid), ")")), parameters,
      [&](SqlRow row) { figure = read_wkb_figure(row.bytes(0)); }, Planning::kKeep);
  return figure;
}

// On the globe a segment is an arc of a great circle, which only PostGIS knows how to meet.
std::vector<EdgeId> geographies_that_meet(const Definition& definition, Datum shape, int32_t srid) {
  const RunAs caller(GetUserId());
  const std::string gis = postgis_prefix();
  const Oid id_type = column_of(definition.edges, definition.column(Role::kId)).type;
  std::vector<EdgeId> edges;
  for_each_row(
      concat("SELECT e.", definition.quoted_column(Role::kId), " FROM ", qualified_name(definition.edges),
             " e WHERE ", gis, "ST_Intersects(e.", definition.quoted_column(Role::kGeometry), ", ",
             shape_sql(srid), "::", gis, "geography)"),
      std::array{Parameter{RoadLines::geometry_type(), shape}}, [&](SqlRow row) {
        if (const auto id = row.is_null(0) ? std::nullopt : whole_number(row[0], id_type))
          edges.push_back(*id);
      });
  return edges;
}

}  // namespace

AvoidedArea::AvoidedArea(const Definition& definition, RoadLines& lines, Datum shape)
    : lines_(lines), obstacle_(figure_of(shape, lines.srid())) {
  if (obstacle_.extent().low.x == kInfinity) return;  // it is empty
  if (lines.is_geography()) {
    edges_ = geographies_that_meet(definition, shape, lines.srid());
  } else {
    lines.for_each_line_in(
        obstacle_.extent(), [&](const Box& box) { return obstacle_.meets(box); },
        [&](const LineRow& row) {
          if (obstacle_.meets(row.drawn)) edges_.push_back(row.id);
        });
  }
  sort_without_repeats(edges_);
  if (!edges_.empty() || !is_first_in_statement("nothing avoided")) return;
  warning("avoid meets no road, and so changes nothing",
          "Check its SRID and that longitude comes first. A point hardly ever lies on a line: give it a "
          "radius with ST_Buffer.");
}

void AvoidedArea::confine(Stop& stop) {
  for (Place& place : stop.places) {
    if (!std::ranges::binary_search(edges_, place.edge.id)) continue;
    for (const double end : {0, 1}) {
      // How far the way to that end gets before it first meets the area.
      const Points way = lines_.cut({place.edge, place.fraction, end, 0});
      const std::optional<Point> contact = way.empty() ? std::nullopt : obstacle_.first_contact(way);
      if (!contact) continue;
      const double clear =
          nearest_on(lines_.measured(way), lines_.measured({&*contact, 1}).at(0), lines_.ruler()).fraction;
      (end == 0 ? place.blocked_below : place.blocked_above) = std::lerp(place.fraction, end, clear);
    }
  }
  std::erase_if(stop.places, [](const Place& place) {
    return place.blocked_below >= place.fraction || place.blocked_above <= place.fraction;
  });
}

}  // namespace roadnet::pg
