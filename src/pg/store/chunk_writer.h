// Changes the rows of a table of chunks.
//
// Usually it goes straight to the heap and the primary key. But tools treat these tables like any other:
// REINDEX CONCURRENTLY adds an index, and pg_repack a trigger that must see every change. A table with
// anything that roadnet did not put there is written by SQL, as its owner.
#pragma once

#include "pg/runtime/relation.h"
#include "pg/runtime/sql.h"
#include "storage/chunk_store.h"

namespace roadnet::pg {

class ChunkWriter {
 public:
  // Locks the table, which settles its indexes and triggers.
  explicit ChunkWriter(Oid table);

  // Inserts a row, or replaces one that has the same key. Returns where it lies, if that is known.
  std::optional<ItemPointerData> store(ChunkKey key, Bytes bytes, ItemPointerData* replaced);
  void erase(ItemPointerData row);
  // Leaves alone a row that another transaction has deleted or is deleting.
  void erase_if_free(ItemPointerData row, Snapshot snapshot);

  // Lets roadnet's triggers on the table tell these writes from a restore's or a subscription's.
  static bool is_running_sql();

 private:
  void run(const std::string& statement, std::span<const Parameter> parameters) const;

  Oid table_;
  Oid only_index_ = InvalidOid;  // none if it is written by SQL
};

}  // namespace roadnet::pg
