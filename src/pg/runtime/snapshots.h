// Snapshots, and the commands that hide rows from them.
//
// TRUNCATE, most rewrites and pg_repack give a table new storage whose rows an older snapshot cannot see, and
// attaching or detaching a partition takes effect for every snapshot at once. A reader that waited for such a
// command would find roads missing, so each table is checked once it is locked.
#pragma once

#include "pg/runtime/guard.h"

namespace roadnet::pg {

// Makes a snapshot the active one for the length of a scope.
class ActiveSnapshot {
 public:
  enum Kind {
    kOfTransaction,  // as a new statement of this transaction would get
    kLatest,
  };

  explicit ActiveSnapshot(Kind kind);
  ActiveSnapshot(const ActiveSnapshot&) = delete;
  ActiveSnapshot& operator=(const ActiveSnapshot&) = delete;
  ~ActiveSnapshot();

  Snapshot get() const { return snapshot_; }
  // Lets it see this transaction's writes so far.
  void advance();

 private:
  Snapshot snapshot_;
};

// What a call needs has changed since its snapshot, and a newer snapshot may do better.
class OutdatedSnapshot : public Error {
 public:
  using Error::Error;
};

// Whether this call may start again with a newer snapshot, as a new statement would get.
bool can_renew_snapshot();

// Throws OutdatedSnapshot unless a scan of the locked table alone shows the rows that the snapshot should
// see.
void require_storage_visible(Oid table, Snapshot snapshot);
// The same for which partitions or children it has.
void require_same_children(Oid table, Snapshot snapshot);

}  // namespace roadnet::pg
