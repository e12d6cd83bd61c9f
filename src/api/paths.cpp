#include "api/entry.h"
#include "api/path_rows.h"
#include "api/routing_arguments.h"
#include "pg/network/reader.h"
#include "pg/runtime/rows.h"
#include "pg/runtime/sql.h"
#include "query/legs.h"

namespace roadnet::api {
namespace {

struct ViaRow {
  int32_t seq;
  int32_t path_id;
  int32_t path_seq;
  StepColumns step;
  Cost route_agg_cost;
};

Datum all_combinations(const pg::Arguments& arguments, const pg::IdList& starts, const pg::IdList& ends) {
  const auto reader = pg::Reader::open(arguments.network());
  Router router = router_for(reader->network(), arguments, 3, Wanted::kPaths);
  const auto [sources, targets] = reader->find_both(starts, ends);
  PathRows<PathRow> rows(arguments);
  std::vector<VertexPair> pairs(ends.size());
  for (size_t i = 0; i < starts.size() && !rows.has_enough(); ++i) {
    for (size_t j = 0; j < ends.size(); ++j) pairs[j] = {sources[i], targets[j]};
    rows.in_parts(pairs.size(), [&](size_t first, size_t end) {
      router.paths(std::span(pairs).subspan(first, end - first),
                   [&](size_t j, Path& path) { rows.add(starts[i], ends[first + j], path); });
    });
  }
  return rows.finish();
}

}  // namespace

ROADNET_FUNCTION(path_one_to_one) {
  return all_combinations(arguments, {arguments.id(1)}, {arguments.id(2)});
}
ROADNET_FUNCTION(path_one_to_many) {
  return all_combinations(arguments, {arguments.id(1)}, arguments.distinct_ids(2));
}
ROADNET_FUNCTION(path_many_to_one) {
  return all_combinations(arguments, arguments.distinct_ids(1), {arguments.id(2)});
}
ROADNET_FUNCTION(path_many_to_many) {
  return all_combinations(arguments, arguments.distinct_ids(1), arguments.distinct_ids(2));
}

ROADNET_FUNCTION(path_edges) {
  const auto reader = pg::Reader::open(arguments.network());
  Router router = router_for(reader->network(), arguments, 3, Wanted::kPaths);
  const auto [source, target] = reader->find_both(arguments.id(1), arguments.id(2));
  if (router.distance(source, target) == kInfinity) return arguments.null_result();
  return pg::int8_array(router.last_edges()).value;
}

ROADNET_FUNCTION(shortest_path_batch) {
  const auto reader = pg::Reader::open(arguments.network());
  Router router = router_for(reader->network(), arguments, 3, Wanted::kPaths);
  PathRows<NumberedPathRow> rows(arguments);
  if (arguments.is_null(1) || arguments.is_null(2)) return rows.finish();
  const pg::IdList starts = arguments.ids(1);
  const pg::IdList ends = arguments.ids(2);
  const std::vector<VertexPair> pairs = batch_pairs(*reader, starts, ends);
  rows.in_parts(pairs.size(), [&](size_t first, size_t end) {
    router.paths(std::span(pairs).subspan(first, end - first), [&](size_t in_part, Path& path) {
      const size_t i = first + in_part;
      for (NumberedPathRow& row : rows.add(starts[i], ends[i], path))
        row.path_id = static_cast<int32_t>(i + 1);
    });
  });
  return rows.finish();
}

ROADNET_FUNCTION(shortest_path_via) {
  constexpr EdgeId kEndOfRoute = -2;
  const auto reader = pg::Reader::open(arguments.network());
  Router router = router_for(reader->network(), arguments, 2, Wanted::kPaths);
  const pg::IdList stops = arguments.ids(1);
  const std::vector<Vertex> vertices = reader->find_all(stops);
  PathRows<ViaRow> rows(arguments);
  Cost before = 0;
  if (stops.empty()) return rows.finish();
  paths_via(reader->network(), router, vertices, [&](size_t leg, Path& path) {
    const std::span<ViaRow> added = rows.add(stops[leg], stops[leg + 1], path);
    if (path.empty() && stops[leg] && stops[leg + 1] && stops[leg] != stops[leg + 1] &&
        pg::is_first_in_statement("no leg")) {
      pg::warning(concat("leg ", leg + 1, ", from vertex ", stops[leg].value_or(0), " to ",
                         stops[leg + 1].value_or(0), ", has no route and is left out"),
                  "Each leg that has one has rows with its path_id.");
    }
    for (ViaRow& row : added) {
      row.path_id = static_cast<int32_t>(leg + 1);
      row.route_agg_cost = before + row.step.agg_cost;
    }
    if (!added.empty()) before = added.back().route_agg_cost;
  });
  if (!rows.last_rows().empty()) rows.last_rows().back().step.edge = kEndOfRoute;
  return rows.finish();
}

}  // namespace roadnet::api
