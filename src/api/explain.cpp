#include "api/entry.h"
#include "api/routing_arguments.h"
#include "index/fragments/format.h"
#include "index/hiti/format.h"
#include "pg/network/reader.h"
#include "pg/runtime/rows.h"

namespace roadnet::api {
namespace {

// The counters of the fragments and of HiTi, each NULL for other methods.
void add_row(pg::Rows& rows, const Router& router, pg::Value cost, const SearchCounters& search,
             size_t search_pages, size_t path_edges, size_t path_pages) {
  const auto count = [](uint64_t value, bool applies = true) {
    return applies ? pg::Value(static_cast<int64_t>(value)) : std::nullopt;
  };
  const bool by_fragments = router.index() == fragments::Stored::kName;
  const bool by_hiti = router.index() == hiti::Stored::kName;
  const SearchCounters all = router.counters();
  rows.add({std::string(router.method()), cost, count(search.vertices_settled), count(search.arcs_relaxed),
            count(search_pages), count(path_edges), count(path_pages),
            count(all.boundary_closed, by_fragments), count(all.sets_pruned, by_fragments),
            count(all.fragments_read, by_fragments), count(all.matrices_read, by_fragments),
            count(search.rounds, by_hiti), count(all.rounds - search.rounds, by_hiti),
            count(all.bytes_sent, by_hiti), count(search.longest_chain, by_hiti)});
}

}  // namespace

ROADNET_FUNCTION(explain_path) {
  const auto reader = pg::Reader::open(arguments.network());
  reader->forget_copies();
  Router router = router_for(reader->network(), arguments, 3, Wanted::kDistances);
  pg::Rows rows(arguments);
  if (arguments.is_null(1) || arguments.is_null(2)) return pg::Rows::done();
  const pg::PageLog pages;
  const auto [source, target] = reader->find_both(arguments.id(1), arguments.id(2));
  const Cost cost = router.distance(source, target);
  const SearchCounters search = router.counters();
  const size_t search_pages = pages.count();
  Path path;
  router.last_path(path);
  add_row(rows, router, cost < kInfinity ? pg::Value(cost) : std::nullopt, search, search_pages, path.size(),
          pages.count() - search_pages);
  return pg::Rows::done();
}

ROADNET_FUNCTION(explain_path_batch) {
  const auto reader = pg::Reader::open(arguments.network());
  reader->forget_copies();
  Router router = router_for(reader->network(), arguments, 3, Wanted::kPaths);
  pg::Rows rows(arguments);
  if (arguments.is_null(1) || arguments.is_null(2)) return pg::Rows::done();
  const pg::PageLog pages;
  Cost total = 0;
  size_t edges = 0;
  router.paths(batch_pairs(*reader, arguments.ids(1), arguments.ids(2)), [&](size_t, const Path& path) {
    for (const PathStep& step : path) total += step.cost;
    edges += path.size();
  });
  add_row(rows, router, total, router.counters(), pages.count(), edges, 0);
  return pg::Rows::done();
}

}  // namespace roadnet::api
