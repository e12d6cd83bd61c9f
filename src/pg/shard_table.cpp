#include "pg/shard_table.h"

#include "hiti/shipping.h"
#include "hiti/tasks.h"
#include "pg/access.h"
#include "pg/lifecycle.h"
#include "pg/network_tables.h"
#include "pg/sql.h"

namespace roadnet::pg {
namespace {

constexpr const char* kRemedy = "Run roadnet.distribute again on the coordinator.";

std::string title_of(const std::string& shard) {
  return concat("table ", kDataSchema, ".", quoted_name(object_name(shard, kShardPart)));
}

hiti::Message search(const std::string& shard, Bytes request) {
  const Oid table = find_object(shard, kShardPart, AccessShareLock);
  if (table == InvalidOid)
    throw Error(sqlstate::kUndefinedObject, title_of(shard) + " does not exist", kRemedy);
  if (call([&] { return pg_class_aclcheck(table, GetUserId(), ACL_SELECT); }) != ACLCHECK_OK) {
    throw Error(sqlstate::kNoPrivilege, "permission denied for " + title_of(shard),
                "On that server, grant SELECT on it to the role of the user mapping.");
  }
  PageStore cells(table, GetActiveSnapshot(), title_of(shard), kRemedy);
  return hiti::run_tasks(cells, request);
}

void retain(PageStore& cells, const std::vector<uint32_t>& serials) {
  auto first = static_cast<uint64_t>(chunk_key(hiti::cell_key(0)));
  for (const uint32_t serial : serials) {
    const auto kept = static_cast<uint64_t>(chunk_key(hiti::cell_key(serial)));
    if (first < kept) cells.erase_range(ChunkKey{first}, ChunkKey{kept - 1});
    first = kept + kMaxParts;
  }
  cells.erase_range(ChunkKey{first}, chunk_key(hiti::cell_key(UINT32_MAX), kMaxParts - 1));
}

hiti::Message maintain(const std::string& shard, hiti::Operation operation, Bytes request) {
  require_writable_transaction("distribute");
  lock_name(shard);  // a call that the coordinator has given up on may still be running
  Oid table = find_object(shard, kShardPart, AccessShareLock);
  const bool drops = operation == hiti::Operation::kRetain && request.empty();
  if (table == InvalidOid && operation != hiti::Operation::kStore) return {};
  if (table == InvalidOid) table = create_chunk_table(shard, kShardPart, GetUserId(), false);
  require_owner(table, title_of(shard), "Use a user mapping to the role that placed these cells.");
  if (drops) {
    drop_relation(table);
    return {};
  }
  const ActiveSnapshot latest(ActiveSnapshot::kLatest);
  PageStore cells(table, latest.get(), title_of(shard), kRemedy);
  if (operation == hiti::Operation::kFindMissing) return hiti::find_missing(cells, request);
  operation == hiti::Operation::kStore ? hiti::store_cells(cells, request)
                                       : retain(cells, hiti::retained_serials(cells, request));
  cells.finish_writing();
  call(CommandCounterIncrement);
  return {};
}

}  // namespace

hiti::Message serve_cells(const std::string& shard, hiti::Operation operation, Bytes request) {
  if (operation < hiti::Operation::kSearch || operation > hiti::Operation::kRetain) {
    throw Error(sqlstate::kNotSupported, concat("unknown operation ", static_cast<int>(operation)),
                "Install the same release of roadnet on all servers.");
  }
  return operation == hiti::Operation::kSearch ? search(shard, request) : maintain(shard, operation, request);
}

}  // namespace roadnet::pg
