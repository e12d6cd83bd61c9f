// A table's indexes, and which of them a snapshot can trust.
//
// An index holds the rows that some transaction of the primary could see when it was built. A standby's
// snapshot may be older than that, and the index is then *late* for it: it may lack rows that have been
// changed or deleted since. PostgreSQL does not guard against this.
#pragma once

#include "pg/runtime/relation.h"

namespace roadnet::pg {

// Null if it has been dropped, which a standby replays without waiting for those who read its table.
std::unique_ptr<OpenRelation> open_index(Oid index);
// The first valid index over all rows that starts with the column and suits; null if there is none.
std::unique_ptr<OpenRelation> find_index(Relation table, AttrNumber column,
                                         const std::function<bool(Relation)>& suits);

bool is_late(Relation index, Snapshot snapshot);
// Scans a heap for the rows that the snapshot sees and that a late index may lack.
void for_each_outlived_row(Relation table, Snapshot snapshot, const std::function<void(HeapTuple)>& visit);

// Tells a standby's snapshots apart. A later one is greater.
std::pair<uint64_t, int32_t> moment_of(Snapshot snapshot);

// While one lives, the planner passes over the indexes that are late for the active snapshot.
class WithoutLateIndexes {
 public:
  WithoutLateIndexes();
  WithoutLateIndexes(const WithoutLateIndexes&) = delete;
  WithoutLateIndexes& operator=(const WithoutLateIndexes&) = delete;
  ~WithoutLateIndexes();

 private:
  bool was_on_;
};

}  // namespace roadnet::pg
