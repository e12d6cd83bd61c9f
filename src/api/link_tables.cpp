#include "api/entry.h"
#include "pg/link_table/link_table.h"
#include "pg/runtime/rows.h"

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

}  // namespace roadnet::api
