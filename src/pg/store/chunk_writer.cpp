#include "pg/store/chunk_writer.h"

#include "pg/store/chunk_row.h"

extern "C" {
#include <access/tableam.h>
#include <catalog/index.h>
}

namespace roadnet::pg {
namespace {

bool running_sql = false;

bool has_foreign_trigger(Relation table) {
  const TriggerDesc* triggers = table->trigdesc;
  return triggers != nullptr &&
         std::ranges::any_of(
             std::span(triggers->triggers, triggers->numtriggers), [&](const Trigger& trigger) {
               return call([&] { return get_func_namespace(trigger.tgfoid); }) != RelationGetNamespace(table);
             });
}

// Called under a guard. False if the new version needs no index entry.
bool update_in_heap(Relation table, ItemPointerData* replaced, HeapTuple tuple) {
#if PG_VERSION_NUM >= 160000
  TU_UpdateIndexes needed = TU_All;
  simple_heap_update(table, replaced, tuple, &needed);
#else
  simple_heap_update(table, replaced, tuple);
#endif
  return !HeapTupleIsHeapOnly(tuple);
}

Parameter row_parameter(ItemPointerData* row) { return {TIDOID, PointerGetDatum(row)}; }

}  // namespace

ChunkWriter::ChunkWriter(Oid table) : table_(table) {
  const OpenRelation relation(table, RowExclusiveLock);
  const std::vector<Oid> indexes = oids_of(call([&] { return RelationGetIndexList(relation.get()); }));
  if (indexes.size() == 1 && !has_foreign_trigger(relation.get())) only_index_ = indexes.front();
}

bool ChunkWriter::is_running_sql() { return running_sql; }

void ChunkWriter::run(const std::string& statement, std::span<const Parameter> parameters) const {
  struct Running {
    bool before = std::exchange(running_sql, true);
    ~Running() { running_sql = before; }
  } const running;
  const RunAs owner(facts_of(table_).owner);
  if (execute(statement, parameters) == 1) return;
  throw Error(sqlstate::kWrongState,
              concat("a trigger or rule of ", qualified_name(table_), " kept a row from being written"),
              "Drop what roadnet did not put on that table.");
}

std::optional<ItemPointerData> ChunkWriter::store(ChunkKey key, Bytes bytes, ItemPointerData* replaced) {
  assert(bytes.size() <= kChunkBytes);
  struct {
    alignas(int32) std::array<char, VARHDRSZ + kChunkBytes> bytes;
  } value;
  SET_VARSIZE(value.bytes.data(), VARHDRSZ + bytes.size());
  std::ranges::copy(bytes, reinterpret_cast<std::byte*>(VARDATA(value.bytes.data())));
  std::array<Datum, 3> values{Int64GetDatum(static_cast<int64>(key)),
                              UInt32GetDatum(chunk_checksum(key, bytes)),
                              PointerGetDatum(value.bytes.data())};
  if (only_index_ == InvalidOid) {
    std::vector<Parameter> parameters{{INT8OID, values[0]}, {INT4OID, values[1]}, {BYTEAOID, values[2]}};
    if (replaced != nullptr) parameters.push_back(row_parameter(replaced));
    const std::string table = qualified_name(table_);
    run(replaced == nullptr ? "INSERT INTO " + table + " VALUES ($1, $2, $3)"
                            : "UPDATE ONLY " + table + " SET checksum = $2, data = $3 WHERE ctid = $4",
        parameters);
    return std::nullopt;
  }
  const OpenRelation relation(table_, NoLock);
  const OpenRelation index(only_index_, RowExclusiveLock);
  return call([&] {
    std::array<bool, 3> nulls{};
    HeapTuple tuple = heap_form_tuple(RelationGetDescr(relation.get()), values.data(), nulls.data());
    const bool is_new = replaced == nullptr;
    if (is_new) simple_heap_insert(relation.get(), tuple);
    // A replaced row keeps its key. Checking it would visit every version that an old snapshot keeps alive.
    if (is_new || update_in_heap(relation.get(), replaced, tuple)) {
      index_insert(index.get(), values.data(), nulls.data(), &tuple->t_self, relation.get(),
                   is_new ? UNIQUE_CHECK_YES : UNIQUE_CHECK_NO, !is_new, nullptr);
    }
    const ItemPointerData row = tuple->t_self;
    heap_freetuple(tuple);
    return row;
  });
}

void ChunkWriter::erase(ItemPointerData row) {
  if (only_index_ == InvalidOid)
    return run("DELETE FROM ONLY " + qualified_name(table_) + " WHERE ctid = $1",
               std::array{row_parameter(&row)});
  const OpenRelation relation(table_, NoLock);
  call([&] { simple_heap_delete(relation.get(), &row); });
}

void ChunkWriter::erase_if_free(ItemPointerData row, Snapshot snapshot) {
  const OpenRelation relation(table_, NoLock);
  const bool locked = call([&] {
    TupleTableSlot* slot = table_slot_create(relation.get(), nullptr);
    TM_FailureData failure;
    const TM_Result result = table_tuple_lock(relation.get(), &row, snapshot, slot, GetCurrentCommandId(true),
                                              LockTupleExclusive, LockWaitSkip, 0, &failure);
    ExecDropSingleTupleTableSlot(slot);
    return result == TM_Ok;
  });
  if (locked) erase(row);
}

}  // namespace roadnet::pg
