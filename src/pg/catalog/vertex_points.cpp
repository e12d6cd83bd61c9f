#include "pg/catalog/vertex_points.h"

#include "geo/vertex_places.h"
#include "pg/catalog/edge_reader.h"
#include "pg/runtime/geometry_values.h"

namespace roadnet::pg {

void for_each_vertex_point(const Definition& definition,
                           const std::function<void(VertexId, Point, int32_t)>& visit) {
  VertexNumbering numbering(0);
  std::vector<LineEnds> lines;
  std::vector<int32_t> srids;  // of each vertex's first line
  Points points;
  const RunAs caller(GetUserId());
  for_each_row(concat("SELECT e.", definition.quoted_column(Role::kSource), "::bigint, e.",
                      definition.quoted_column(Role::kTarget), "::bigint, ", geometry_sql(definition),
                      " FROM ", qualified_name(definition.edges), " e"),
               {}, [&](SqlRow row) {
                 if (row.is_null(0) || row.is_null(1) || row.is_null(2)) return;
                 const int32_t srid = read_line(row[2], points);
                 if (points.empty()) return;
                 check_graph_size(0, lines.size() + 1);
                 lines.push_back({numbering.ends_of({0, DatumGetInt64(row[0]), DatumGetInt64(row[1]), 0, 0}),
                                  points.front(), points.back()});
                 srids.resize(numbering.ids.size(), srid);
               });
  const std::vector<Point> places = vertex_places(lines, static_cast<Vertex>(srids.size()));
  std::vector<std::pair<VertexId, Vertex>> by_id;
  by_id.reserve(places.size());
  for (const VertexId id : numbering.ids) by_id.emplace_back(id, by_id.size());
  interruptible_sort(by_id);
  for (const auto& [id, vertex] : by_id) {
    check_interrupts_at(vertex);
    visit(id, places[vertex], srids[vertex]);
  }
}

}  // namespace roadnet::pg
