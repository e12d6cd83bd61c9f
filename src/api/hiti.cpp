#include "api/entry.h"
#include "api/routing_arguments.h"
#include "graph/grouped.h"
#include "index/hiti/distribution.h"
#include "index/hiti/simulation.h"
#include "index/hiti/type.h"
#include "pg/catalog/access.h"
#include "pg/gis/outlines.h"
#include "pg/network/lifecycle.h"
#include "pg/network/writer.h"
#include "pg/remote/shard_table.h"

namespace roadnet::api {
namespace {

// Cells are shown as counted from 1.
pg::Value counted(uint32_t cell) {
  return cell == hiti::kNoCell ? std::nullopt : pg::Value(static_cast<int32_t>(cell + 1));
}
pg::Value count(uint64_t value) { return static_cast<int64_t>(value); }

void list_shards_of(const pg::Definition& definition, pg::Rows& rows) {
  pg::NetworkTables tables(definition, GetActiveSnapshot());
  ChunkStore* store = tables.index(hiti::Stored::kName);
  if (store == nullptr) return;
  const hiti::Stored stored{store, required_header<hiti::Header>(*store)};
  const std::optional<hiti::Placement> placement = placement_of(stored);
  if (!placement) return;
  const std::vector<hiti::Entry> directory = hiti::read_directory(stored);
  const std::vector<uint32_t> shards = placement->shards_of(directory);
  std::vector<std::pair<uint64_t, uint64_t>> sizes(placement->shards.size());
  for (size_t cell = 0; cell < directory.size(); ++cell) {
    if (shards[cell] == hiti::kNoCell) continue;
    ++sizes[shards[cell]].first;
    sizes[shards[cell]].second += directory[cell].bytes;
  }
  const bool is_current = stored.header.graph_stamp == open_graph(tables).stamp;
  for (size_t shard = 0; shard < sizes.size(); ++shard) {
    const hiti::Entry& top = directory[placement->shards[shard]];
    for (const uint32_t holder : placement->holders_of(shard)) {
      const std::string& server = placement->servers[holder];
      const std::string table =
          pg::object_name(pg::shard_name(definition.name, placement->token, server), pg::kShardPart);
      rows.add({definition.name, server, counted(placement->shards[shard]),
                static_cast<int32_t>(top.ref.level), count(sizes[shard].first), count(top.vertex_count),
                count(sizes[shard].second), is_current,
                concat(pg::kDataSchema, ".", pg::quoted_name(table))});
    }
  }
}

}  // namespace

ROADNET_FUNCTION(build_hiti) {
  const hiti::Options options{arguments.positive(1, "levels", 0),
                              arguments.option<hiti::Partition>(2, "partition")};
  pg::Writer writer(pg::definition_to_change(std::string(arguments.network()), "build_hiti"));
  build_hiti(writer, options);
  return kVoid;
}

ROADNET_FUNCTION(hiti_cells) {
  const auto reader = pg::Reader::open(arguments.network());
  const hiti::Stored& stored = reader->network().require<hiti::Stored>();
  const std::vector<hiti::Entry> directory = hiti::read_directory(stored);
  const hiti::Placement placement = placement_of(stored).value_or(hiti::Placement{});
  const std::vector<uint32_t> shards = placement.shards_of(directory);
  const bool has_lines = reader->definition().has(pg::Role::kGeometry);
  std::vector<uint32_t> edge_counts(directory.size());
  auto edges = Grouped<EdgeId>::of(directory.size(), [&](auto&& add) {
    for (uint32_t cell = 0; cell < directory.size(); ++cell) {
      check_interrupts();
      const std::vector<LocalEdge> own = hiti::Cell(*stored.store, directory[cell].ref).graph().edges;
      edge_counts[cell] = own.size();
      for (uint32_t above = cell; has_lines && above != hiti::kNoCell; above = directory[above].parent) {
        for (const LocalEdge& edge : own) add(above, edge.id);
      }
    }
  });
  pg::Rows rows(arguments);
  pg::for_each_outline(*reader, std::move(edges), [&](uint32_t cell, const pg::Value& outline) {
    const hiti::Entry& entry = directory[cell];
    rows.add({counted(cell), static_cast<int32_t>(entry.ref.level), counted(entry.parent),
              count(entry.vertex_count), count(entry.boundary_count), count(edge_counts[cell]),
              count(entry.within_edges), count(entry.bytes), count(entry.ref.version),
              counted(shards[cell] == hiti::kNoCell ? hiti::kNoCell : placement.shards[shards[cell]]),
              outline});
  });
  return pg::Rows::done();
}

ROADNET_FUNCTION(distribute) {
  arguments.required(1, "servers");
  std::vector<std::string> servers;
  for (const std::optional<Datum>& name : arguments.elements(1)) {
    if (!name)
      throw Error(sqlstate::kNullValue, "servers must not hold a NULL", "List the names of foreign servers.");
    servers.emplace_back(NameStr(*DatumGetName(*name)));
    pg::require_usage(servers.back(), GetUserId());
  }
  const uint32_t replicas = arguments.positive(2, "replicas", 1);
  pg::Writer writer(pg::definition_to_change(std::string(arguments.network()), "distribute"));
  distribute(writer, std::move(servers), replicas);
  return kVoid;
}

ROADNET_FUNCTION(undistribute) {
  pg::Writer writer(pg::definition_to_change(std::string(arguments.network()), "undistribute"));
  if (!undistribute(writer))
    pg::notice(concat("network \"", writer.name(), "\" is not distributed, skipping"));
  return kVoid;
}

ROADNET_FUNCTION(list_shards) {
  pg::Rows rows(arguments);
  for (const pg::Definition& definition : pg::all_definitions_with_variants()) {
    try {
      const pg::BriefLocks locks;
      if (pg::may_read(definition) && pg::try_to_lock_tables(definition)) list_shards_of(definition, rows);
    } catch (const Unreadable& error) {
      pg::warning(error.what(), error.hint(), error.detail());
    }
  }
  return pg::Rows::done();
}

ROADNET_FUNCTION(serve_cells) {
  const auto operation = static_cast<hiti::Operation>(DatumGetInt32(arguments.datum(1)));
  const bytea* request = pg::call([&] { return DatumGetByteaPP(arguments.datum(2)); });
  const hiti::Message reply =
      pg::serve_cells(std::string(arguments.network()), operation,
                      {reinterpret_cast<const std::byte*>(VARDATA_ANY(request)), VARSIZE_ANY_EXHDR(request)},
                      DatumGetInt64(arguments.datum(3)));
  auto* result = static_cast<bytea*>(pg::call([&] { return palloc(VARHDRSZ + reply.size()); }));
  SET_VARSIZE(result, VARHDRSZ + reply.size());
  std::ranges::copy(reply, reinterpret_cast<std::byte*>(VARDATA(result)));
  return PointerGetDatum(result);
}

ROADNET_FUNCTION(simulate_servers) {
  constexpr uint32_t kMostServers = 1024;
  const auto reader = pg::Reader::open(arguments.network());
  const hiti::Stored& stored = reader->network().require<hiti::Stored>();
  const auto method = method_argument(arguments, 3);
  const uint32_t server_count = arguments.positive(4, "servers", 1);
  const uint32_t replicas = arguments.positive(5, "replicas", 1);
  if ((method != kHitiConcurrentMethod && method != kHitiParallelMethod) || server_count > kMostServers ||
      replicas > server_count) {
    throw Error(sqlstate::kInvalidParameter, "cannot simulate these servers",
                concat("Use method 'hiti_concurrent' or 'hiti_parallel', at most ", kMostServers,
                       " servers, and no more replicas than servers."));
  }
  hiti::Placement placement{0, std::vector<std::string>(server_count), replicas, {}, {}};
  placement.balance(hiti::read_directory(stored));
  hiti::SimulatedServers servers(*stored.store);
  std::unique_ptr<hiti::RemoteQuery> owned = remote_query(reader->network(), method, placement, servers);
  const hiti::RemoteQuery* query = owned.get();
  Router router(reader->network(), kDijkstraMethod);
  router.use(std::move(owned));
  Cost total = 0;
  router.paths(batch_pairs(*reader, arguments.ids(1), arguments.ids(2)), [&](size_t, const Path& path) {
    for (const PathStep& step : path) total += step.cost;
  });
  const SearchCounters counters = query->counters();
  pg::Rows(arguments).add({total, count(counters.rounds), count(counters.bytes_sent),
                           count(counters.longest_chain), count(query->own_links())});
  return pg::Rows::done();
}

}  // namespace roadnet::api
