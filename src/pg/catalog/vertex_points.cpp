#include "pg/catalog/vertex_points.h"

#include "pg/catalog/edge_reader.h"

namespace roadnet::pg {

// A line may be drawn against source and target, so both its ends are candidates for both its vertices. The
// point that most of a vertex's lines share wins; among equals, one that is not the place of another vertex,
// then the drawn order.
void for_each_vertex_point(const Definition& definition,
                           const std::function<void(const VertexPoint&)>& visit) {
  const std::string gis = postgis_prefix();
  const std::string line = concat(gis, "ST_Force2D(", gis, "ST_CurveToLine(", geometry_sql(definition), "))");
  const RunAs caller(GetUserId());
  for_each_row(
      concat("WITH lines AS (SELECT e.", definition.quoted_column(Role::kSource), "::bigint AS source, e.",
             definition.quoted_column(Role::kTarget), "::bigint AS target, ", gis, "ST_Multi(", line,
             ") AS line FROM ", qualified_name(definition.edges), " e OFFSET 0),",
             " ends AS (SELECT source, target, ", gis, "ST_StartPoint(", gis,
             "ST_GeometryN(line, 1)) AS first, ", gis, "ST_EndPoint(", gis, "ST_GeometryN(line, ", gis,
             "ST_NumGeometries(line))) AS last FROM lines OFFSET 0),", " votes AS (SELECT id, ", gis,
             "ST_X(point) AS x, ", gis, "ST_Y(point) AS y, ", gis, "ST_SRID(point) AS srid,",
             " count(*) AS lines, sum(as_drawn) AS as_drawn FROM ends, LATERAL (VALUES (source, first, 1), "
             "(target, last, 1),",
             " (source, last, 0), (target, first, 0)) AS v (id, point, as_drawn) WHERE point IS NOT NULL AND "
             "id IS NOT NULL",
             " GROUP BY 1, 2, 3, 4)", " SELECT DISTINCT ON (id) id, ", gis, "ST_SetSRID(", gis,
             "ST_MakePoint(x, y), srid), x, y FROM votes",
             " ORDER BY id, lines DESC, max(lines) OVER (PARTITION BY x, y), as_drawn DESC, x, y"),
      {}, [&](SqlRow row) {
        if (!row.is_null(1))
          visit({DatumGetInt64(row[0]), row[1], DatumGetFloat8(row[2]), DatumGetFloat8(row[3])});
      });
}

}  // namespace roadnet::pg
