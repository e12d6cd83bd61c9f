#include <cmath>

#include "api/entry.h"
#include "base/monitor.h"
#include "pg/catalog/edge_reader.h"
#include "pg/gis/road_lines.h"
#include "pg/runtime/geometry_values.h"
#include "pg/runtime/rows.h"
#include "query/road_problems.h"
#include "query/turn_problems.h"

namespace roadnet::api {
namespace {

using pg::Role;

struct NearMisses {
  std::vector<EdgeId> edges;
  Points points;
  int32_t srid = 0;
};

NearMisses near_misses(pg::Reader& reader, std::span<const DeadEnd> dead_ends, double tolerance) {
  pg::RoadLines lines(reader);
  std::vector<Stretch> stretches;
  for (const DeadEnd& dead_end : dead_ends) stretches.push_back({dead_end.edge, 0, 0, 0});
  lines.load_with_neighbours(stretches);

  NearMisses found{{}, {}, lines.srid()};
  for (const DeadEnd& dead_end : dead_ends) {
    check_interrupts();
    const bool is_last = lines.is_drawn_backwards(dead_end.edge);
    const std::span<const Point> drawn = lines.drawn(dead_end.edge.id);
    const auto location =
        drawn.empty() ? std::nullopt : lines.locate(is_last ? drawn.back() : drawn.front(), lines.srid());
    if (!location) continue;
    // Edges that touch the dead end's own edge are near it by right.
    const auto is_own = [&](VertexId vertex) { return vertex == dead_end.id || vertex == dead_end.other_id; };
    bool is_near = false;
    const auto visit = [&](const pg::LineRow& row, const Polyline::Nearest& nearest) {
      is_near = is_near || (nearest.distance <= tolerance && !is_own(row.source) && !is_own(row.target));
      return is_near ? 0 : tolerance;
    };
    lines.for_each_nearest(*location, visit, tolerance);
    if (!is_near) continue;
    found.edges.push_back(dead_end.edge.id);
    found.points.push_back(location->drawn);
  }
  return found;
}

pg::Parameter point_array(const NearMisses& misses) {
  std::vector<Datum> points;
  for (const Point& point : misses.points) points.push_back(pg::make_geometry({&point, 1}, misses.srid));
  const Oid type = pg::postgis_type("geometry");
  return pg::call([&] {
    return pg::Parameter{get_array_type(type),
                         PointerGetDatum(construct_array(points.data(), static_cast<int>(points.size()), type,
                                                         -1, false, TYPALIGN_DOUBLE))};
  });
}

// Gives each edge its line as it is stored, and tells which of the parallel edges are copies.
std::string problems_sql(const pg::Definition& definition) {
  const std::string gis = pg::postgis_prefix();
  const auto column = [&](Role role) { return "e." + definition.quoted_column(role); };
  const std::string two_way =
      definition.directed && definition.has(Role::kCost) && definition.has(Role::kReverseCost)
          ? concat(column(Role::kCost), " >= 0 AND ", column(Role::kReverseCost), " >= 0")
          : std::string(definition.directed ? "false" : "true");
  return concat(
      "WITH edges AS MATERIALIZED (SELECT ", column(Role::kId), "::bigint AS id, ", column(Role::kSource),
      "::bigint AS source, ", column(Role::kTarget), "::bigint AS target, ", two_way, " AS two_way, ",
      definition.has(Role::kGeometry) ? pg::geometry_sql(definition) : concat("NULL::", gis, "geometry"),
      " AS geom FROM ", pg::qualified_name(definition.edges), " e WHERE ", column(Role::kId),
      "::bigint IN (SELECT unnest($1 || $2 || $3 || $4 || $5)))",
      " SELECT problem, id, geom FROM (VALUES ('island', $1), ('one-way trap', $2),"
      " ('rule matches nothing', $3), ('cut off by turns', $4)) AS lists (problem, ids)"
      " CROSS JOIN unnest(ids) AS id LEFT JOIN edges USING (id)"
      " UNION ALL SELECT 'duplicate', id, geom FROM (SELECT id, geom, row_number() OVER ("
      "PARTITION BY least(source, target), greatest(source, target), two_way OR source < target, two_way, ",
      gis, "ST_AsBinary(CASE WHEN source > target THEN ", gis,
      "ST_Reverse(geom) ELSE geom END) ORDER BY id) AS copy FROM edges) numbered WHERE copy > 1"
      " UNION ALL SELECT 'near miss', * FROM unnest($6, $7) ORDER BY 1, 2, 3");
}

}  // namespace

ROADNET_FUNCTION(diagnose) {
  const auto reader = pg::Reader::open(arguments.network());
  const pg::Definition& definition = reader->edges();
  pg::Rows rows(arguments);
  const RoadProblems roads = road_problems(reader->network());
  const TurnGraph* turns = reader->network().turns();
  const std::vector<EdgeId> misfits = turns != nullptr ? misfit_rules(*turns) : std::vector<EdgeId>{};
  const std::vector<EdgeId> cut_off = turns != nullptr ? edges_cut_off(*turns) : std::vector<EdgeId>{};
  const double tolerance = arguments.is_null(1) ? -1 : DatumGetFloat8(arguments.datum(1));
  NearMisses misses;
  // In SQL, NaN is greater than any number.
  if (definition.has(Role::kGeometry) && !(tolerance < 0))
    misses = near_misses(*reader, roads.dead_ends, std::isnan(tolerance) ? kInfinity : tolerance);

  const std::array parameters{pg::int8_array(roads.islands),
                              pg::int8_array(roads.traps),
                              pg::int8_array(misfits),
                              pg::int8_array(cut_off),
                              pg::int8_array(roads.parallel),
                              pg::int8_array(misses.edges),
                              point_array(misses)};
  const pg::RunAs caller(GetUserId());
  pg::Sequence sequence;
  pg::for_each_row(problems_sql(definition), parameters, [&](pg::SqlRow row) {
    const auto column = [&](int number) { return pg::Value::of(row[number], row.is_null(number)); };
    rows.add({sequence.next(), column(0), column(1), column(2)});
  });
  return pg::Rows::done();
}

}  // namespace roadnet::api
