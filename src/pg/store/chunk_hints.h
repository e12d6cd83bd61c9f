// Where this connection last found each chunk, which saves an index search and a buffer lookup. A hint is
// never trusted: the tuple that it leads to counts only if it has the key and is visible, and a snapshot sees
// just one such tuple. So nothing needs to invalidate hints.
#pragma once

#include "base/large_vector.h"
#include "base/types.h"
#include "pg/runtime/postgres.h"
#include "storage/chunk_store.h"

namespace roadnet::pg {

struct ChunkHint {
  ChunkKey key{};
  Oid table = InvalidOid;
  BlockNumber block = InvalidBlockNumber;
  Buffer buffer = InvalidBuffer;
  TransactionId xmin = InvalidTransactionId;  // of the version whose checksum was found right
  OffsetNumber line = InvalidOffsetNumber;
  uint16_t data_offset = 0;  // in the page, for prefetching
  uint16_t data_length = 0;
  CopySpace::Tally tally{};
};

// Asks the processor for what following the hint will touch, with these bytes of its data.
void prefetch_hinted(const ChunkHint& hint, size_t offset, size_t length);
// Both are called under a guard, with the page locked. False if no tuple lies at the hint's line.
bool tuple_at(Buffer buffer, const ChunkHint& hint, HeapTupleData& tuple);
bool is_visible(Buffer buffer, HeapTupleData& tuple, Snapshot snapshot);
// For one key. Called under a guard.
IndexScanDesc begin_index_scan(Relation table, Relation index, Snapshot snapshot);

class ChunkHints {
 public:
  ChunkHint* find(Oid table, ChunkKey key) {
    for (size_t at = home(table, key), probes = 0; probes < kProbes; ++probes) {
      ChunkHint& hint = slots_[(at + probes) & mask_];
      if (hint.key == key && hint.table == table) return &hint;
      if (hint.table == InvalidOid) break;
    }
    return nullptr;
  }

  void prefetch(Oid table, ChunkKey key) const { prefetch_line(&slots_[home(table, key) & mask_]); }

  void remember(const ChunkHint& hint) {
    if (2 * used_ > slots_.size() && slots_.size() < kMaxSlots) grow();
    place(hint);
  }

 private:
  static constexpr size_t kProbes = 8;
  static constexpr size_t kMaxSlots = size_t{1} << 18;  // 8 MB

  static size_t home(Oid table, ChunkKey key) {
    return scramble(static_cast<uint64_t>(key) + (uint64_t{table} << 40));
  }

  void place(const ChunkHint& hint) {
    const size_t at = home(hint.table, hint.key);
    for (size_t probes = 0; probes < kProbes; ++probes) {
      ChunkHint& slot = slots_[(at + probes) & mask_];
      used_ += slot.table == InvalidOid ? 1 : 0;
      if (slot.table != InvalidOid && (slot.key != hint.key || slot.table != hint.table)) continue;
      slot = hint;
      return;
    }
    slots_[(at + ++evictions_ % kProbes) & mask_] = hint;
  }

  void grow() {
    LargeVector<ChunkHint> old(slots_.size() * 4);
    old.swap(slots_);
    mask_ = slots_.size() - 1;
    used_ = 0;
    for (const ChunkHint& hint : old) {
      if (hint.table != InvalidOid) place(hint);
    }
  }

  size_t mask_ = 1023;
  LargeVector<ChunkHint> slots_ = LargeVector<ChunkHint>(mask_ + 1);
  size_t used_ = 0;
  size_t evictions_ = 0;
};

}  // namespace roadnet::pg
