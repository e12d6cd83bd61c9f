// What PostgreSQL's scans do with a heap page, for code that reads pages itself.
#pragma once

#include "pg/runtime/guard.h"

extern "C" {
#include <access/tableam.h>
}

namespace roadnet::pg {

// Up to PostgreSQL 16, old_snapshot_threshold lets vacuum remove rows that a snapshot still sees.
inline bool may_vacuum_early() {
#if PG_VERSION_NUM < 170000
  return old_snapshot_threshold >= 0;
#else
  return false;
#endif
}

inline bool is_too_old([[maybe_unused]] Snapshot snapshot) {
#if PG_VERSION_NUM < 170000
  return may_vacuum_early() && IsMVCCSnapshot(snapshot) && snapshot->lsn != InvalidXLogRecPtr &&
         snapshot->whenTaken < GetOldSnapshotThresholdTimestamp();
#else
  return false;
#endif
}

// Raises "snapshot too old" if it is, and the relation can be vacuumed early.
inline void check_snapshot_age([[maybe_unused]] Snapshot snapshot, [[maybe_unused]] Relation relation) {
#if PG_VERSION_NUM < 170000
  if (is_too_old(snapshot)) call([&] { TestForOldSnapshot_impl(snapshot, relation); });
#endif
}

// The same if the locked page has changed since the snapshot. Called under a guard.
inline void check_page_age([[maybe_unused]] Snapshot snapshot, [[maybe_unused]] Relation relation,
                           [[maybe_unused]] Buffer buffer) {
#if PG_VERSION_NUM < 170000
  TestForOldSnapshot(snapshot, relation, BufferGetPage(buffer));
#endif
}

// The rows that a snapshot sees, from the first page on. Each is valid until the next.
class HeapScan {
 public:
  HeapScan(Relation table, Snapshot snapshot)
      : scan_(call([&] { return table_beginscan_strat(table, snapshot, 0, nullptr, true, false); })) {}
  HeapScan(const HeapScan&) = delete;
  HeapScan& operator=(const HeapScan&) = delete;
  ~HeapScan() {
    if (!aborting) table_endscan(scan_);
  }

  HeapTuple next() {
    return call([&] { return heap_getnext(scan_, ForwardScanDirection); });
  }

 private:
  TableScanDesc scan_;
};

}  // namespace roadnet::pg
