#include "api/entry.h"
#include "api/path_rows.h"
#include "pg/link_table/constrained.h"
#include "pg/link_table/link_table.h"

namespace roadnet::api {

ROADNET_FUNCTION(cluster_links) {
  return ObjectIdGetDatum(pg::cluster_links(std::string(arguments.network()),
                                            arguments.option<Layout>(1, "layout"), arguments.text(2)));
}

ROADNET_FUNCTION(layout_report) {
  const layout::Replay replay{arguments.positive(1, "buffer_pages", 64), arguments.positive(2, "sources", 10),
                              arguments.non_negative(3, "max_cost", kInfinity), true};
  const pg::LayoutReport report = pg::report_layout(std::string(arguments.network()), replay);
  pg::Rows(arguments).add({report.pages, report.fill, report.cross_page_share, report.page_misses});
  return pg::Rows::done();
}

ROADNET_FUNCTION(constrained_path) {
  if (arguments.is_null(6) != arguments.is_null(7)) {
    throw Error(sqlstate::kInvalidParameter, "budget_expression and budget go together",
                "Pass both, or neither.");
  }
  const double budget = arguments.non_negative(7, "budget", kInfinity);
  PathRows<PathRow> rows(arguments);
  pg::ConstrainedEdges edges(std::string(arguments.network()),
                             {arguments.text(3), arguments.text(4), arguments.text(5), arguments.text(6)});
  const std::optional<VertexId> start = arguments.id(1);
  const std::optional<VertexId> end = arguments.id(2);
  if (start && end && edges.has_vertex(*start) && edges.has_vertex(*end)) {
    Path path = edges.search_from(*start, budget).path_to(*end);
    rows.add(start, end, path);
  }
  edges.close();
  return rows.finish();
}

ROADNET_FUNCTION(constrained_distances_from) {
  const Cost max_cost = arguments.non_negative(2, "max_cost", kInfinity);
  pg::Rows rows(arguments);
  pg::ConstrainedEdges edges(std::string(arguments.network()),
                             {arguments.text(3), arguments.text(4), arguments.text(5), std::nullopt});
  if (const std::optional<VertexId> start = arguments.id(1); start && edges.has_vertex(*start)) {
    edges.search_from(*start, kInfinity).tree(max_cost, [&](const std::vector<TreeEdge>& batch) {
      rows.add_packed(batch);
    });
  }
  edges.close();
  return pg::Rows::done();
}

}  // namespace roadnet::api
