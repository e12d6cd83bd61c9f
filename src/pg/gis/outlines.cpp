#include "pg/gis/outlines.h"

#include "pg/catalog/edge_reader.h"

namespace roadnet::pg {

void for_each_outline(Reader& reader, Grouped<EdgeId> groups,
                      const std::function<void(uint32_t, const Value&)>& visit) {
  const Definition& definition = reader.edges();
  if (const TurnGraph* turns = reader.network().turns()) {
    notice("with turns, the vertices counted are directions of edges, and the edges counted are turns");
    StateMap states(*turns);
    for (EdgeId& arc : groups.values) {
      check_interrupts();
      arc = states.travel_at(head_of_arc(arc)).edge;
    }
  }
  uint32_t next = 0;
  if (definition.has(Role::kGeometry)) {
    std::vector<int64_t> numbers;
    for (size_t group = 0; group < groups.size(); ++group)
      numbers.resize(groups.first[group + 1], static_cast<int64_t>(group));
    const std::string gis = postgis_prefix();
    const RunAs caller(GetUserId());
    // The margin gives an area even to edges that lie in one line.
    for_each_row(concat("SELECT number, ", gis, "ST_Multi(", gis, "ST_Buffer(hull, ", gis, "ST_Length(", gis,
                        "ST_BoundingDiagonal(hull)) / 200, 1)) FROM (SELECT number, ", gis, "ST_ConcaveHull(",
                        gis, "ST_Points(", gis, "ST_Collect(", gis, "ST_Force2D(", geometry_sql(definition),
                        "))), 0.3) AS hull", " FROM unnest($1, $2) AS member (edge, number) JOIN ",
                        qualified_name(definition.edges), " e ON e.", definition.quoted_column(Role::kId),
                        " = member.edge GROUP BY 1) hulls ORDER BY 1"),
                 std::array{int8_array(groups.values), int8_array(numbers)}, [&](SqlRow row) {
                   for (; next < DatumGetInt64(row[0]); ++next) visit(next, std::nullopt);
                   visit(next++, Value::of(row[1], row.is_null(1)));
                 });
  }
  for (; next < groups.size(); ++next) visit(next, std::nullopt);
}

}  // namespace roadnet::pg
