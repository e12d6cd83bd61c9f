#include "pg/gis/road_lines.h"

#include <cmath>

#include "base/monitor.h"
#include "geo/wkb.h"
#include "pg/catalog/edge_reader.h"

namespace roadnet::pg {
namespace {

constexpr int32_t kLonLat = 4326;

}  // namespace

RoadLines::RoadLines(Reader& reader) : definition_(reader.edges()), graph_(reader.network().roads()) {
  if (!definition_.has(Role::kGeometry)) {
    throw Error(sqlstate::kWrongState, concat("network \"", definition_.name, "\" has no geometry"),
                "Route between vertex ids, or create the network on a table with a geometry column.");
  }
  is_geography_ = column_of(definition_.edges, definition_.column(Role::kGeometry)).type != geometry_type_;
  id_type_ = column_of(definition_.edges, definition_.column(Role::kId)).type;
  source_type_ = column_of(definition_.edges, definition_.column(Role::kSource)).type;
  const std::string column = "e." + definition_.quoted_column(Role::kGeometry);
  const std::string line = geometry_sql(definition_);
  from_table_ = concat(" FROM ", qualified_name(definition_.edges), " e WHERE ", column, " IS NOT NULL");
  for_each_row(
      concat("SELECT srid, EXISTS (SELECT FROM ", gis_,
             "spatial_ref_sys s WHERE s.srid = first.srid AND proj4text LIKE",
             " '%+proj=longlat%') FROM (SELECT ", gis_, "ST_SRID(", line, ") AS srid", from_table_,
             " LIMIT 1) first"),
      {},
      [&](SqlRow row) {
        srid_ = DatumGetInt32(row[0]);
        in_degrees_ = DatumGetBool(row[1]);
      },
      Plan::kKeep);
  select_lines_ = concat("SELECT e.", definition_.quoted_column(Role::kId), ", e.",
                         definition_.quoted_column(Role::kSource), ", ",
                         coordinates_sql(concat(gis_, "ST_CurveToLine(", line, ")")));
  index_distance_ =
      concat(column, " OPERATOR(", gis_, "<->) $1", is_geography_ ? "::" + gis_ + "geography" : "");
}

std::string RoadLines::coordinates_sql(const std::string& drawn) const {
  const bool measured_as_drawn = srid_ == 0 || in_degrees_;
  return wkb_sql(drawn) + ", " +
         (measured_as_drawn ? "NULL::bytea"
                            : wkb_sql(concat(gis_, "ST_Transform(", drawn, ", ", kLonLat, ")")));
}

std::optional<Polyline> RoadLines::polyline(SqlRow row, int column) const {
  if (row.is_null(column)) return std::nullopt;
  Points drawn = read_wkb(row.bytes(column));
  Points measured = row.is_null(column + 1) ? drawn : read_wkb(row.bytes(column + 1));
  if (drawn.empty() || drawn.size() != measured.size()) return std::nullopt;
  return Polyline(std::move(drawn), std::move(measured), ruler());
}

// A geometry without an SRID is taken to be in the network's, and so is any if the network has none.
std::string RoadLines::parameter_in_own_srid() const {
  return concat("CASE WHEN ", gis_, "ST_SRID($1) = 0 OR ", srid_, " = 0 THEN ", gis_, "ST_SetSRID($1, ",
                srid_, ") ELSE ", gis_, "ST_Transform($1, ", srid_, ") END");
}

std::vector<EdgeId> RoadLines::edges_meeting(Datum shape) const {
  std::vector<EdgeId> ids;
  for_each_row(concat("SELECT e.", definition_.quoted_column(Role::kId), from_table_, " AND ", gis_,
                      "ST_Intersects(e.", definition_.quoted_column(Role::kGeometry), ", (",
                      parameter_in_own_srid(), ")", is_geography_ ? "::" + gis_ + "geography" : "", ")"),
               std::array{Parameter{geometry_type_, shape}}, [&](SqlRow row) {
                 if (const auto id = row.is_null(0) ? std::nullopt : whole_number(row[0], id_type_))
                   ids.push_back(*id);
               });
  sort_without_repeats(ids);
  return ids;
}

std::optional<Location> RoadLines::locate(Datum point) const {
  std::optional<Location> location;
  for_each_row(
      concat("SELECT ", coordinates_sql(parameter_in_own_srid()), " WHERE ", gis_, "ST_SRID($1) <> ", kLonLat,
             " OR abs(", gis_, "ST_YMax($1)) <= 90"),
      std::array{Parameter{geometry_type_, point}},
      [&](SqlRow row) {
        const Points drawn = read_wkb(row.bytes(0));
        const Points measured = row.is_null(1) ? drawn : read_wkb(row.bytes(1));
        if (drawn.size() > 1) {
          throw Error(sqlstate::kWrongType, "a location is not a single point",
                      "ST_PointOnSurface gives a point for any geometry.");
        }
        if (drawn.empty() || measured.empty() || (srid_ != 0 && std::abs(measured[0].y) > 90)) return;
        location = Location{drawn[0], measured[0]};
      },
      Plan::kKeep);
  return location;
}

std::vector<NearbyEdge> RoadLines::nearby(Point drawn, size_t count) {
  std::vector<NearbyEdge> found;
  for_each_row(
      select_lines_ + ", " + index_distance_ + from_table_ + " ORDER BY 5 LIMIT " + std::to_string(count),
      std::array{Parameter{geometry_type_, geometry({&drawn, 1})}},
      [&](SqlRow row) {
        const auto id = row.is_null(0) ? std::nullopt : whole_number(row[0], id_type_);
        const auto source = row.is_null(1) || !id ? std::nullopt : whole_number(row[1], source_type_);
        if (id) lines_.try_emplace(*id, polyline(row, 2));
        found.push_back({id.value_or(0), source, row.is_null(4) ? kInfinity : DatumGetFloat8(row[4])});
      },
      Plan::kKeep);
  return found;
}

void RoadLines::load(std::vector<EdgeId> ids) {
  std::erase_if(ids, [&](EdgeId id) { return !lines_.try_emplace(id).second; });
  if (ids.empty()) return;
  for_each_row(
      select_lines_ + from_table_ + " AND " + id_filter_sql(definition_, "$1"), std::array{int8_array(ids)},
      [&](SqlRow row) {
        if (const auto id = whole_number(row[0], id_type_)) lines_[*id] = polyline(row, 2);
      },
      Plan::kKeep);
}

const Polyline* RoadLines::line(EdgeId id) const {
  const auto found = lines_.find(id);
  if (found == lines_.end()) return nullptr;
  const std::optional<Polyline>& known = found->second;
  return known ? &*known : nullptr;
}

// An edge between the same two vertices could not tell the ends apart.
std::optional<EdgeId> RoadLines::neighbour(Vertex at, const StoredEdge& edge) const {
  const Vertex far_end = at == edge.source ? edge.target : edge.source;
  std::optional<EdgeId> found;
  GraphCursor(graph_).for_each_edge(at, [&](const HalfEdge& half, uint32_t) {
    if (!found && half.other != far_end) found = EdgeId{half.edge};
  });
  return found;
}

void RoadLines::load_with_neighbours(std::span<const Stretch> stretches) {
  std::vector<EdgeId> ids;
  for (const Stretch& stretch : stretches) {
    const StoredEdge& edge = stretch.edge;
    check_interrupts();
    ids.push_back(edge.id);
    for (const Vertex end : {edge.source, edge.target}) ids.push_back(neighbour(end, edge).value_or(edge.id));
  }
  load(std::move(ids));
}

bool RoadLines::is_drawn_backwards(const StoredEdge& edge) const {
  const Polyline* own = line(edge.id);
  double as_drawn = 0;
  double backwards = 0;
  for (const Vertex end : {edge.source, edge.target}) {
    const std::optional<EdgeId> id = edge.source == edge.target ? std::nullopt : neighbour(end, edge);
    const Polyline* other = id ? line(*id) : nullptr;
    if (own == nullptr || other == nullptr) continue;
    as_drawn += own->gap(end == edge.source, *other);
    backwards += own->gap(end != edge.source, *other);
  }
  return backwards < as_drawn;
}

Points RoadLines::cut(const Stretch& stretch) const {
  const Polyline* whole = line(stretch.edge.id);
  if (whole == nullptr) return {};
  return is_drawn_backwards(stretch.edge) ? whole->cut(1 - stretch.from, 1 - stretch.to)
                                          : whole->cut(stretch.from, stretch.to);
}

std::optional<double> RoadLines::heading(const Stretch& stretch, bool at_start) const {
  const Polyline* whole = line(stretch.edge.id);
  if (whole == nullptr) return std::nullopt;
  const bool as_drawn = (stretch.from < stretch.to) != is_drawn_backwards(stretch.edge);
  const std::optional<double> away = whole->heading_from(as_drawn == at_start);
  return at_start || !away ? away : *away + 180;
}

Datum RoadLines::geometry(std::span<const Point> points, int32_t srid) const {
  const std::vector<std::byte> wkb = write_wkb(points, srid);
  return call([&] {
    StringInfoData bytes;
    initStringInfo(&bytes);
    appendBinaryStringInfo(&bytes, reinterpret_cast<const char*>(wkb.data()), static_cast<int>(wkb.size()));
    Oid receive = InvalidOid;
    Oid parameter = InvalidOid;
    getTypeBinaryInputInfo(geometry_type_, &receive, &parameter);
    const Datum value = OidReceiveFunctionCall(receive, &bytes, parameter, -1);
    pfree(bytes.data);
    return value;
  });
}

double RoadLines::length(Datum line) const {
  double metres = 0;
  for_each_row(
      "SELECT " + length_sql("$1"), std::array{Parameter{geometry_type_, line}},
      [&](SqlRow row) { metres = DatumGetFloat8(row[0]); }, Plan::kKeep);
  return metres;
}

}  // namespace roadnet::pg
