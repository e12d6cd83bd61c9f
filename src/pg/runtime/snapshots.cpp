#include "pg/runtime/snapshots.h"

#include "pg/runtime/relation.h"

extern "C" {
#include <access/tableam.h>
#include <catalog/pg_inherits.h>
}

namespace roadnet::pg {
namespace {

[[noreturn]] void throw_outdated(Oid table) {
  throw OutdatedSnapshot(
      sqlstate::kSerialization,
      concat("could not serialize access due to a concurrent rewrite of ", qualified_name(table)),
      "Run the transaction again.", "The rows that this snapshot should see are gone.");
}

// Nothing if the snapshot is older than the table.
std::optional<Oid> file_seen_by(Oid table, Snapshot snapshot) {
  std::optional<Oid> file;
  scan_catalog(
      RelationRelationId, ClassOidIndexId, {oid_key(Anum_pg_class_oid, table)}, snapshot,
      [&](HeapTuple tuple) { file = reinterpret_cast<Form_pg_class>(GETSTRUCT(tuple))->relfilenode; });
  return file;
}

// pg_repack fills another table in several transactions, and then takes its file.
bool was_file_of_another_table(Relation table, Snapshot snapshot) {
  bool found = false;
  scan_catalog(RelationRelationId, ClassTblspcRelfilenodeIndexId,
               {oid_key(Anum_pg_class_reltablespace, table->rd_rel->reltablespace),
                oid_key(Anum_pg_class_relfilenode, table->rd_rel->relfilenode)},
               snapshot, [&](HeapTuple) { found = true; });
  return found;
}

// Our own rows prove nothing, and COPY FREEZE shows its rows even to snapshots that are older than they.
bool shows_an_old_row(Relation table, Snapshot snapshot) {
  return call([&] {
    TupleTableSlot* slot = table_slot_create(table, nullptr);
    TableScanDesc scan = table_beginscan(table, snapshot, 0, nullptr);
    bool found = false;
    while (!found && table_scan_getnextslot(scan, ForwardScanDirection, slot)) {
      CHECK_FOR_INTERRUPTS();
      const TransactionId writer =
          HeapTupleHeaderGetRawXmin(ExecFetchSlotHeapTuple(slot, false, nullptr)->t_data);
      found = !TransactionIdIsCurrentTransactionId(writer) && !XidInMVCCSnapshot(writer, snapshot);
    }
    ExecDropSingleTupleTableSlot(slot);
    table_endscan(scan);
    return found;
  });
}

std::vector<Oid> children_of(Oid table, Snapshot snapshot) {
  std::vector<Oid> children;
  scan_catalog(InheritsRelationId, InheritsParentIndexId, {oid_key(Anum_pg_inherits_inhparent, table)},
               snapshot, [&](HeapTuple tuple) {
                 children.push_back(reinterpret_cast<Form_pg_inherits>(GETSTRUCT(tuple))->inhrelid);
               });
  std::ranges::sort(children);
  return children;
}

}  // namespace

ActiveSnapshot::ActiveSnapshot(Kind kind)
    : snapshot_(call([&] {
        CommandCounterIncrement();
        PushCopiedSnapshot(kind == kLatest ? GetLatestSnapshot() : GetTransactionSnapshot());
        UpdateActiveSnapshotCommandId();
        return GetActiveSnapshot();
      })) {}

ActiveSnapshot::~ActiveSnapshot() {
  if (!aborting) PopActiveSnapshot();
}

void ActiveSnapshot::advance() {
  call([&] {
    CommandCounterIncrement();
    snapshot_->curcid = GetCurrentCommandId(false);
  });
}

bool can_renew_snapshot() { return !IsolationUsesXactSnapshot() && !IsInParallelMode(); }

void require_storage_visible(Oid table, Snapshot snapshot) {
  const RelationFacts facts = facts_of(table);
  if (!IsMVCCSnapshot(snapshot) || TransactionIdPrecedes(facts.changed_by, snapshot->xmin)) return;
  const OpenRelation relation(table, NoLock);
  if (file_seen_by(table, snapshot).value_or(relation->rd_rel->relfilenode) == relation->rd_rel->relfilenode)
    return;
  // VACUUM FULL and CLUSTER keep old rows, which is worth finding out only where there is no other way on.
  // They need not keep those that only a standby sees.
  if (can_renew_snapshot() || snapshot->takenDuringRecovery ||
      was_file_of_another_table(relation.get(), snapshot) || !shows_an_old_row(relation.get(), snapshot))
    throw_outdated(table);
}

void require_same_children(Oid table, Snapshot snapshot) {
  const std::vector<Oid> seen = children_of(table, snapshot);
  std::vector<Oid> now = children_of(table, nullptr);
  // One that was created later has no rows for this snapshot.
  std::erase_if(now, [&](Oid child) {
    return !std::ranges::binary_search(seen, child) && !file_seen_by(child, snapshot);
  });
  if (seen != now) throw_outdated(table);
}

}  // namespace roadnet::pg
