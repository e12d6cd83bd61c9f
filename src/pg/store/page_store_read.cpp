// Reads chunks where they lie in shared buffers, without the executor.
//
// A read first follows the connection's hint for the key: it pins that page, and takes the tuple at that line
// if it has the key and the snapshot sees it. Failing that it searches the primary key, and leaves a new
// hint. The page is locked only while the tuple is examined. The pin, which the Chunk then holds, keeps
// vacuum from moving the bytes. A checksum is tested once for each version of a row. A chunk that one
// statement pins often is copied, and read from the copy after that; see storage/chunk_copies.h.
//
// An index that is late for the snapshot is made up for by one scan of the table; see runtime/indexes.h.
//
// A pass over a table that is large for the pool reads through a ring of buffers, as a sequential scan does.
#include "base/prefetch.h"
#include "pg/runtime/heap_pages.h"
#include "pg/runtime/indexes.h"
#include "pg/runtime/snapshots.h"
#include "pg/store/chunk_row.h"
#include "pg/store/page_store.h"
#include "storage/blob.h"

extern "C" {
#include <catalog/pg_am.h>
#include <catalog/pg_index.h>
#include <storage/buf_internals.h>
}

namespace roadnet::pg {
namespace {

ChunkHints hints;
PageLog* page_log = nullptr;
uint32_t pins_taken = 0;

bool has_chunk_columns(Relation table) {
  constexpr std::array<Oid, 3> kTypes{INT8OID, INT4OID, BYTEAOID};
  if (table->rd_rel->relkind != RELKIND_RELATION || table->rd_tableam != GetHeapamTableAmRoutine() ||
      RelationGetNumberOfAttributes(table) != std::ssize(kTypes)) {
    return false;
  }
  for (size_t i = 0; i < kTypes.size(); ++i) {
    if (TupleDescAttr(RelationGetDescr(table), i)->atttypid != kTypes[i]) return false;
  }
  return true;
}

bool is_key_index(Relation index) {
  return index->rd_index->indisprimary && index->rd_index->indimmediate && index->rd_index->indnatts == 1;
}

int64_t key_of(HeapTuple tuple, Relation table) {
  bool is_null = false;
  return DatumGetInt64(heap_getattr(tuple, 1, RelationGetDescr(table), &is_null));
}

}  // namespace

void prefetch_hinted(const ChunkHint& hint, size_t offset, size_t length) {
  if (hint.buffer == InvalidBuffer) return;
  const char* page = BufferBlocks + static_cast<size_t>(hint.buffer - 1) * BLCKSZ;
  const char* data = page + hint.data_offset;
  prefetch_line<true>(GetBufferDescriptor(hint.buffer - 1));
  prefetch_line(page);
  prefetch_line(data - kByteaOffset - VARHDRSZ - MAXALIGN(SizeofHeapTupleHeader));
  prefetch_within({reinterpret_cast<const std::byte*>(data), hint.data_length}, offset, length);
}

bool tuple_at(Buffer buffer, const ChunkHint& hint, HeapTupleData& tuple) {
  Page page = BufferGetPage(buffer);
  if (hint.line > PageGetMaxOffsetNumber(page)) return false;
  ItemId line = PageGetItemId(page, hint.line);
  if (!ItemIdIsNormal(line)) return false;
  tuple = {ItemIdGetLength(line), {}, hint.table, reinterpret_cast<HeapTupleHeader>(PageGetItem(page, line))};
  ItemPointerSet(&tuple.t_self, hint.block, hint.line);
  return true;
}

bool is_visible(Buffer buffer, HeapTupleData& tuple, Snapshot snapshot) {
  return (PageIsAllVisible(BufferGetPage(buffer)) && !snapshot->takenDuringRecovery) ||
         HeapTupleSatisfiesVisibility(&tuple, snapshot, buffer);
}

IndexScanDesc begin_index_scan(Relation table, Relation index, Snapshot snapshot) {
#if PG_VERSION_NUM >= 180000
  return index_beginscan(table, index, snapshot, nullptr, 1, 0);
#else
  return index_beginscan(table, index, snapshot, 1, 0);
#endif
}

PageLog::PageLog() { page_log = this; }
PageLog::~PageLog() { page_log = nullptr; }

PageStore::PageStore(Oid table, Snapshot snapshot, std::string title, std::string remedy)
    : ChunkStore(std::move(title), std::move(remedy)), table_(table), snapshot_(snapshot) {
  require_storage_visible(table, snapshot);
  const OpenRelation relation(table, NoLock);
  const auto index =
      has_chunk_columns(relation.get()) ? find_index(relation.get(), 1, is_key_index) : nullptr;
  if (!index) {
    throw Unreadable(sqlstate::kDamaged,
                     concat("table ", qualified_name(table), " is not as roadnet made it"),
                     "If a restore is running, wait for it. Otherwise drop the network and create it again.",
                     "Its columns or its primary key differ.");
  }
  if (!RelationIsPermanent(relation.get()) && RecoveryInProgress()) {
    throw Error(sqlstate::kNotSupported, "a standby cannot read the network of an unlogged table",
                "Query the primary, or make the edge table logged.");
  }
  index_ = RelationGetRelid(index->get());
  if (is_late(index->get(), snapshot)) {
    for_each_outlived_row(relation.get(), snapshot,
                          [&](HeapTuple tuple) { outlived_[key_of(tuple, relation.get())] = tuple->t_self; });
  }
#if PG_VERSION_NUM >= 160000
  file_ = relation->rd_locator;
#else
  file_ = relation->rd_node;
#endif
}

std::vector<ItemPointerData> PageStore::scan_index(ChunkKey first, ChunkKey last, Snapshot snapshot,
                                                   size_t limit) const {
  const OpenRelation relation(table_, NoLock);
  const OpenRelation index(index_, AccessShareLock);
  std::array<ScanKeyData, 2> bounds{};
  SysScanDesc scan = call([&] {
    const bool one = first == last;
    ScanKeyInit(&bounds[0], 1, one ? BTEqualStrategyNumber : BTGreaterEqualStrategyNumber,
                one ? F_INT8EQ : F_INT8GE, Int64GetDatum(static_cast<int64>(first)));
    ScanKeyInit(&bounds[1], 1, BTLessEqualStrategyNumber, F_INT8LE, Int64GetDatum(static_cast<int64>(last)));
    return systable_beginscan_ordered(relation.get(), index.get(), snapshot, one ? 1 : 2, bounds.data());
  });
  std::vector<ItemPointerData> rows;
  while (rows.size() < limit) {
    HeapTuple tuple = call([&] { return systable_getnext_ordered(scan, BackwardScanDirection); });
    if (tuple == nullptr) break;
    rows.push_back(tuple->t_self);
  }
  call([&] { systable_endscan_ordered(scan); });
  return rows;
}

std::vector<ItemPointerData> PageStore::locate_range(ChunkKey first, ChunkKey last, Snapshot snapshot,
                                                     size_t limit) const {
  std::vector<ItemPointerData> rows = scan_index(first, last, snapshot, limit);
  if (rows.size() == limit || !IsMVCCSnapshot(snapshot)) return rows;
  for (auto row = outlived_.lower_bound(static_cast<int64_t>(first));
       row != outlived_.end() && row->first <= static_cast<int64_t>(last) && rows.size() < limit; ++row) {
    const auto is_same = [&](const ItemPointerData& found) {
      return std::memcmp(&found, &row->second, sizeof(found)) == 0;
    };
    if (std::ranges::none_of(rows, is_same)) rows.push_back(row->second);
  }
  // A row that was vacuumed early leaves no trace on the pages that this read, but its writer has left one.
  if (is_too_old(snapshot) &&
      (is_superseded() || scan_index(first, last, SnapshotSelf, limit).size() > rows.size()))
    check_snapshot_age(snapshot, OpenRelation(table_, NoLock).get());
  return rows;
}

std::optional<ItemPointerData> PageStore::locate(ChunkKey key, Snapshot snapshot) const {
  const std::vector<ItemPointerData> rows = locate_range(key, key, snapshot, 1);
  if (rows.empty()) return std::nullopt;
  return rows.front();
}

bool PageStore::is_empty() const {
  const ChunkKey last{static_cast<uint64_t>(chunk_key({kFirstReservedKind, 0})) - 1};
  return locate_range(ChunkKey{}, last, snapshot_, 1).empty();
}

void PageStore::remember(const ChunkHint& hint) { hints.remember(hint); }

bool PageStore::is_superseded() const {
  const ChunkKey header = chunk_key(kHeaderKey);
  auto seen = scan_index(header, header, snapshot_, 1);
  auto latest = scan_index(header, header, SnapshotSelf, 1);
  return seen.size() != latest.size() || (!seen.empty() && !ItemPointerEquals(seen.data(), latest.data()));
}

// The rule is that of a sequential scan.
void PageStore::set_scanning(bool on) {
  scans_ += on ? 1 : -1;
  if (scans_ == 0 && ring_ != nullptr) {
    if (!aborting) FreeAccessStrategy(ring_);
    ring_ = nullptr;
  }
  if (!on || scans_ > 1) return;
  const OpenRelation relation(table_, NoLock);
  call([&] {
    scanned_blocks_ = RelationGetNumberOfBlocks(relation.get());
    if (scanned_blocks_ > static_cast<BlockNumber>(NBuffers) / 4) ring_ = GetAccessStrategy(BAS_BULKREAD);
  });
}

// An ordinary index scan would read the row's page past the ring.
std::optional<ItemPointerData> PageStore::locate_in_ring(ChunkKey key) const {
  const OpenRelation relation(table_, NoLock);
  const OpenRelation index(index_, AccessShareLock);
  ItemPointerData row;
  const bool found = call([&] {
    ScanKeyData wanted;
    ScanKeyInit(&wanted, 1, BTEqualStrategyNumber, F_INT8EQ, Int64GetDatum(static_cast<int64>(key)));
    IndexScanDesc scan = begin_index_scan(relation.get(), index.get(), snapshot_);
    index_rescan(scan, &wanted, 1, nullptr, 0);
    bool visible = false;
    for (ItemPointer next = nullptr;
         !visible && (next = index_getnext_tid(scan, ForwardScanDirection)) != nullptr;) {
      row = *next;
      const Buffer buffer = ReadBufferExtended(relation.get(), MAIN_FORKNUM, ItemPointerGetBlockNumber(&row),
                                               RBM_NORMAL, ring_);
      HeapTupleData tuple;
      LockBuffer(buffer, BUFFER_LOCK_SHARE);
      visible = heap_hot_search_buffer(&row, relation.get(), buffer, snapshot_, &tuple, nullptr, true);
      UnlockReleaseBuffer(buffer);
    }
    index_endscan(scan);
    return visible;
  });
  return found ? row : locate(key, snapshot_);
}

// Called under a guard. InvalidBuffer if the table has no such page any more.
Buffer PageStore::pin_page(ChunkHint& hint) const {
  // ReadRecentBuffer skips the buffer table, but does not raise the page's usage count. While that count is
  // low, every other read goes through ReadBuffer, or the pool would evict our hottest pages.
  const bool known = hint.buffer != InvalidBuffer;
  if (known && ring_ == nullptr && ReadRecentBuffer(file_, MAIN_FORKNUM, hint.block, hint.buffer)) {
    const uint32 state = pg_atomic_read_u32(&GetBufferDescriptor(hint.buffer - 1)->state);
    if (BUF_STATE_GET_USAGECOUNT(state) > 1 || ++pins_taken % 2 == 0) return hint.buffer;
    ReleaseBuffer(hint.buffer);
  }
  Relation relation = relation_open(table_, NoLock);
  // A hint past the end keeps its old buffer: with none, it would pass for one that the index just gave.
  const bool exists = !known || (ring_ != nullptr && hint.block < scanned_blocks_) ||
                      hint.block < RelationGetNumberOfBlocks(relation);
  if (exists) hint.buffer = ReadBufferExtended(relation, MAIN_FORKNUM, hint.block, RBM_NORMAL, ring_);
  relation_close(relation, NoLock);
  return exists ? hint.buffer : InvalidBuffer;
}

// Called under a guard, with the page locked.
PageStore::Found PageStore::examine(ChunkHint& hint, Buffer buffer, Bytes& bytes) const {
  Page page = BufferGetPage(buffer);
  HeapTupleData tuple;
  if (!tuple_at(buffer, hint, tuple)) return Found::kNothing;
  const auto* row = reinterpret_cast<const std::byte*>(tuple.t_data) + tuple.t_data->t_hoff;
  const std::ptrdiff_t row_length = static_cast<std::ptrdiff_t>(tuple.t_len) - tuple.t_data->t_hoff;
  if (row_length < static_cast<std::ptrdiff_t>(sizeof(ChunkKey)) || load<ChunkKey>(row) != hint.key)
    return Found::kNothing;
  if (!is_visible(buffer, tuple, snapshot_)) return Found::kNothing;

  if (HeapTupleHasNulls(&tuple) || row_length <= static_cast<std::ptrdiff_t>(kByteaOffset))
    return Found::kMalformed;
  auto* value = reinterpret_cast<varlena*>(const_cast<std::byte*>(row) + kByteaOffset);
  if (VARATT_IS_EXTERNAL(value) || VARATT_IS_COMPRESSED(value) ||
      kByteaOffset + VARSIZE_ANY(value) > static_cast<size_t>(row_length) ||
      VARSIZE_ANY_EXHDR(value) > kChunkBytes) {
    return Found::kMalformed;
  }
  bytes = {reinterpret_cast<const std::byte*>(VARDATA_ANY(value)), VARSIZE_ANY_EXHDR(value)};

  const TransactionId xmin = HeapTupleHeaderGetRawXmin(tuple.t_data);
  if (hint.xmin != xmin) {
    if (chunk_checksum(hint.key, bytes) != load<uint32_t>(row + kChecksumOffset))
      return Found::kWrongChecksum;
    hint.xmin = xmin;
    hint.data_offset = static_cast<uint16_t>(bytes.data() - reinterpret_cast<const std::byte*>(page));
    hint.data_length = static_cast<uint16_t>(bytes.size());
  }
  return Found::kSound;
}

// Called under a guard. The page stays pinned only if the chunk is sound.
[[gnu::flatten]] PageStore::Found PageStore::pin_and_examine(ChunkHint& hint, Buffer& buffer,
                                                             Bytes& bytes) const {
  buffer = pin_page(hint);
  if (buffer == InvalidBuffer) return Found::kNothing;
  LockBuffer(buffer, BUFFER_LOCK_SHARE);
  const Found found = examine(hint, buffer, bytes);
  LockBuffer(buffer, BUFFER_LOCK_UNLOCK);  // the pin alone keeps the tuple where it is
  if (found != Found::kSound) ReleaseBuffer(buffer);
  return found;
}

[[gnu::always_inline]] inline PageStore::Found PageStore::follow(ChunkHint& hint, Chunk& chunk) {
  Buffer buffer = InvalidBuffer;
  Bytes bytes;
  Found found = Found::kNothing;
  call([&] { found = pin_and_examine(hint, buffer, bytes); });
  if (found != Found::kSound) return found;
  chunk = Chunk(bytes, this, buffer);
  if (page_log != nullptr) page_log->add(table_, hint.block);
  return found;
}

PageStore::Found PageStore::search(ChunkKey key, ChunkHint& hint, Chunk& chunk) {
  if (ChunkHint* known = hints.find(table_, key);
      known != nullptr && follow(*known, chunk) == Found::kSound) {
    if (scans_ == 0 && page_log == nullptr) copies().offer(key, chunk.bytes(), known->tally);
    hint = *known;
    return Found::kSound;
  }
  auto row = ring_ != nullptr ? locate_in_ring(key) : locate(key, snapshot_);
  if (!row) return Found::kNothing;
  hint = {key, table_, ItemPointerGetBlockNumber(&*row)};
  hint.line = ItemPointerGetOffsetNumber(&*row);
  const Found found = follow(hint, chunk);
  if (found == Found::kSound) hints.remember(hint);
  return found == Found::kNothing ? Found::kMalformed : found;
}

Chunk PageStore::pin(ChunkKey key) {
  // Every write replaces the header, so a proper scan for it gives a serializable reader all the locks it
  // needs.
  if (key == ChunkKey{} && IsolationIsSerializable()) locate(key, snapshot_);
  Chunk chunk;
  ChunkHint hint;
  const Found found = search(key, hint, chunk);
  if (found == Found::kSound || found == Found::kNothing) return chunk;
  damaged(concat("The chunk with key ", static_cast<uint64_t>(key),
                 found == Found::kMalformed ? " is malformed." : " does not match its checksum."));
}

[[gnu::flatten]] void PageStore::prefetch_page(ChunkKey key, size_t offset, size_t length) {
  if (const ChunkHint* hint = hints.find(table_, key)) prefetch_hinted(*hint, offset, length);
}

void PageStore::prefetch_address(ChunkKey key) { hints.prefetch(table_, key); }

void PageStore::unpin(int pin) noexcept {
  if (!aborting) ReleaseBuffer(pin);
}

}  // namespace roadnet::pg
