#include "api/entry.h"
#include "api/routing_arguments.h"
#include "pg/network/reader.h"
#include "pg/runtime/cost_array.h"
#include "pg/runtime/rows.h"

namespace roadnet::api {
namespace {

struct CostRow {
  VertexId start_vid;
  VertexId end_vid;
  Cost agg_cost;
};

// The matrices come with and without end_vids.
int end_vids_argument(const pg::Arguments& arguments) { return arguments.count() > 2 ? 2 : 1; }

}  // namespace

ROADNET_FUNCTION(distance) {
  const auto reader = pg::Reader::open(arguments.network());
  Router router = router_for(reader->network(), arguments, 3, Wanted::kDistances);
  const auto [source, target] = reader->find_both(arguments.id(1), arguments.id(2));
  const Cost cost = router.distance(source, target);
  return cost < kInfinity ? Float8GetDatum(cost) : arguments.null_result();
}

ROADNET_FUNCTION(distance_matrix) {
  const auto reader = pg::Reader::open(arguments.network());
  Router router = router_for(reader->network(), arguments, 3, Wanted::kMatrix);
  const pg::IdList starts = arguments.distinct_ids(1);
  const pg::IdList ends = arguments.distinct_ids(end_vids_argument(arguments));
  std::vector<Vertex> sources;
  std::vector<Vertex> targets;
  std::tie(sources, targets) = reader->find_both(starts, ends);
  pg::Rows result(arguments);
  std::vector<CostRow> rows;
  result.in_parts(starts.size(), ends.size(), [&](size_t first, size_t end) {
    router.matrix(std::span(sources).subspan(first, end - first), targets,
                  [&](size_t in_part, std::span<const Cost> costs) {
                    const std::optional<VertexId> start = starts[first + in_part];
                    rows.clear();
                    for (size_t j = 0; j < ends.size(); ++j) {
                      if (costs[j] < kInfinity && start != ends[j])
                        rows.push_back({*start, *ends[j], costs[j]});
                    }
                    result.add_packed(rows);
                  });
  });
  return pg::Rows::done();
}

ROADNET_FUNCTION(distance_array) {
  const auto reader = pg::Reader::open(arguments.network());
  Router router = router_for(reader->network(), arguments, 3, Wanted::kMatrix);
  if (arguments.is_null(1) || arguments.is_null(end_vids_argument(arguments))) return arguments.null_result();
  const pg::IdList starts = arguments.ids(1);
  const pg::IdList ends = arguments.ids(end_vids_argument(arguments));
  pg::CostArray array(starts, ends);
  const auto [sources, targets] = reader->find_both(starts, ends);
  if (const std::span<Cost> cells = array.cells(); !cells.empty()) {
    router.fill_matrix(sources, targets, cells);
  } else {
    router.matrix(sources, targets,
                  [&](size_t row, std::span<const Cost> costs) { array.append_row(row, costs); });
  }
  return array.datum();
}

}  // namespace roadnet::api
