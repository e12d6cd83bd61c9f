#include "pg/remote/shard_table.h"

#include "index/hiti/shipping.h"
#include "index/hiti/tasks.h"
#include "pg/catalog/definition.h"
#include "pg/catalog/locks.h"
#include "pg/runtime/sql.h"
#include "pg/runtime/statement.h"
#include "pg/store/page_store.h"

namespace roadnet::pg {
namespace {

constexpr const char* kRemedy = "Run roadnet.distribute again on the coordinator.";

struct ShardHeader {
  static constexpr uint32_t kFormat = 1;

  uint32_t format = kFormat;
  uint32_t unused = 0;
  int64_t last_shipment = 0;
};

std::string title_of(const std::string& shard) {
  return concat("table ", kDataSchema, ".", quoted_name(object_name(shard, kShardPart)));
}

hiti::Message search(const std::string& shard, hiti::Operation form, Bytes request) {
  const Oid table = find_object(shard, kShardPart, AccessShareLock);
  if (table == InvalidOid)
    throw Error(sqlstate::kUndefinedObject, title_of(shard) + " does not exist", kRemedy);
  if (call([&] { return pg_class_aclcheck(table, GetUserId(), ACL_SELECT); }) != ACLCHECK_OK) {
    throw Error(sqlstate::kNoPrivilege, "permission denied for " + title_of(shard),
                "On that server, grant SELECT on it to the role of the user mapping.");
  }
  PageStore cells(table, GetActiveSnapshot(), title_of(shard), kRemedy);
  return hiti::run_tasks(cells, request, form);
}

void retain(PageStore& cells, const std::vector<uint32_t>& serials) {
  auto first = static_cast<uint64_t>(chunk_key(hiti::cell_key(0)));
  for (const uint32_t serial : serials) {
    check_interrupts();
    const auto kept = static_cast<uint64_t>(chunk_key(hiti::cell_key(serial)));
    if (first < kept) cells.erase_range(ChunkKey{first}, ChunkKey{kept - 1});
    first = kept + kMaxParts;
  }
  cells.erase_range(ChunkKey{first}, chunk_key(hiti::cell_key(UINT32_MAX), kMaxParts - 1));
}

// A call that the coordinator has given up on may come in after those of its next placement, and must not
// undo them.
bool is_overtaken(ChunkStore& cells, int64_t sent_at) {
  const std::optional<ShardHeader> header = read_header<ShardHeader>(cells);
  return header && sent_at < header->last_shipment;
}

hiti::Message maintain(const std::string& shard, hiti::Operation operation, Bytes request, int64_t sent_at) {
  require_writable_transaction("distribute");
  lock_name(shard);
  Oid table = find_object(shard, kShardPart, AccessShareLock);
  if (table == InvalidOid && operation == hiti::Operation::kRetain) return {};
  if (table == InvalidOid) table = create_chunk_table(shard, kShardPart, GetUserId(), false);
  // Not even for a superuser: whoever owns the table can read the cells and alter the routes.
  if (facts_of(table).owner != GetUserId()) {
    throw Error(sqlstate::kNoPrivilege, title_of(shard) + " belongs to another role",
                "Use a user mapping to that role, or drop the table.");
  }
  const ActiveSnapshot latest(ActiveSnapshot::kLatest);
  PageStore cells(table, latest.get(), title_of(shard), kRemedy);
  hiti::Message reply;
  if (operation == hiti::Operation::kFindMissing) {
    reply = hiti::find_missing(cells, request);
    write_header(cells, ShardHeader{.last_shipment = sent_at});
  } else if (is_overtaken(cells, sent_at)) {
    throw Error(sqlstate::kSerialization, title_of(shard) + " has had a later call", kRemedy);
  } else if (operation == hiti::Operation::kStore) {
    hiti::store_cells(cells, request);
  } else if (request.empty()) {
    drop_relation(table);
    return {};
  } else {
    retain(cells, hiti::retained_serials(cells, request));
  }
  cells.finish_writing();
  call(CommandCounterIncrement);
  return reply;
}

}  // namespace

hiti::Message serve_cells(const std::string& shard, hiti::Operation operation, Bytes request,
                          int64_t sent_at) {
  if (operation < hiti::Operation::kSearchInFirstForm || operation > hiti::Operation::kSearch) {
    throw Error(sqlstate::kNotSupported, concat("unknown operation ", static_cast<int>(operation)),
                "Install the same release of roadnet on all servers.");
  }
  const bool searches =
      operation == hiti::Operation::kSearch || operation == hiti::Operation::kSearchInFirstForm;
  return searches ? search(shard, operation, request) : maintain(shard, operation, request, sent_at);
}

}  // namespace roadnet::pg
