#include "base/monitor.h"
#include "pg/store/chunk_row.h"
#include "pg/store/page_store.h"

extern "C" {
#include <storage/freespace.h>
}

namespace roadnet::pg {
namespace {

const ChunkKey kVacatedPagesKey = chunk_key({kVacatedPagesKind, 0});

void free_dead_space(Relation table, BlockNumber block) {
  const Buffer buffer = ReadBuffer(table, block);
  LockBuffer(buffer, BUFFER_LOCK_EXCLUSIVE);
  if (!PageIsNew(BufferGetPage(buffer)))
    PageSetFull(BufferGetPage(buffer));  // a hint that pruning is worth while
  LockBuffer(buffer, BUFFER_LOCK_UNLOCK);
  heap_page_prune_opt(table, buffer);
  LockBuffer(buffer, BUFFER_LOCK_SHARE);
  const Size free_space = PageGetHeapFreeSpace(BufferGetPage(buffer));
  UnlockReleaseBuffer(buffer);
  RecordPageWithFreeSpace(table, block, free_space);
  FreeSpaceMapVacuumRange(table, block, block + 1);
}

}  // namespace

ChunkWriter& PageStore::writer() { return writer_ ? *writer_ : writer_.emplace(table_); }

// A replaced chunk leaves up to a page of dead space, and a busy network would grow by hundreds of megabytes
// between two visits of autovacuum. So each writer lists the pages that it vacated, and frees those of
// earlier writers that no snapshot needs any more. The list is only a hint.
void PageStore::recycle_vacated_pages() {
  if (std::exchange(recycled_, true)) return;
  {
    Chunk list;
    ChunkHint hint;
    search(kVacatedPagesKey, hint, list);
    for (size_t i = 0; i < list.bytes().size() / sizeof(VacatedPage); ++i) {
      vacated_.push_back(load<VacatedPage>(list.bytes().data(), i));
    }
  }
  const OpenRelation relation(table_, NoLock);
  const BlockNumber blocks = call([&] { return RelationGetNumberOfBlocks(relation.get()); });
  const TransactionId next = call([] { return ReadNextTransactionId(); });
  auto page = vacated_.begin();
  for (; page != vacated_.end(); ++page) {
    // After a restore the list names other pages and another server's transactions.
    if (page->block >= blocks || !TransactionIdIsNormal(page->by) || !TransactionIdPrecedes(page->by, next))
      continue;
    if (!call([&] { return GlobalVisCheckRemovableXid(relation.get(), page->by); })) break;
    call([&] { free_dead_space(relation.get(), page->block); });
  }
  vacated_changed_ = page != vacated_.begin();
  vacated_.erase(vacated_.begin(), page);
}

void PageStore::store(ChunkKey key, Bytes bytes, ItemPointerData* replaced) {
  ChunkWriter& rows = writer();
  require(
      TupleDescAttr(RelationGetDescr(OpenRelation(table_, NoLock).get()), 2)->attstorage == TYPSTORAGE_PLAIN,
      "Its table's data column no longer has STORAGE PLAIN.");
  std::optional<ItemPointerData> row = rows.store(key, bytes, replaced);
  if (replaced == nullptr || !row) return;
  // The next write then finds it without a search among its dead versions. A buffer, though wrong, makes the
  // reader check that the page exists.
  remember({.key = key,
            .table = table_,
            .block = ItemPointerGetBlockNumber(&*row),
            .buffer = 1,
            .line = ItemPointerGetOffsetNumber(&*row)});
}

void PageStore::insert(ChunkKey key, Bytes bytes) { store(key, bytes, nullptr); }

void PageStore::write(ChunkKey key, Bytes bytes) {
  if (cleared_) return insert(key, bytes);
  ChunkHint hint;
  {
    Chunk old;
    const Found found = search(key, hint, old);
    if (found == Found::kSound && old.bytes().size() == bytes.size() &&
        (bytes.empty() || std::memcmp(old.bytes().data(), bytes.data(), bytes.size()) == 0))
      return;
  }
  writer();
  recycle_vacated_pages();
  if (hint.line == InvalidOffsetNumber) return insert(key, bytes);
  ItemPointerData row;
  ItemPointerSet(&row, hint.block, hint.line);
  store(key, bytes, &row);
  // Vacuum finds the pages that do not fit the list.
  if (vacated_.size() >= kMostVacatedPages) return;
  vacated_.push_back({hint.block, GetTopTransactionId()});
  vacated_changed_ = true;
}

bool PageStore::erase(ChunkKey key) {
  const std::optional<ItemPointerData> row = cleared_ ? std::nullopt : locate(key, snapshot_);
  if (row) writer().erase(*row);
  return row.has_value();
}

void PageStore::delete_if_free(ItemPointerData row) { writer().erase_if_free(row, snapshot_); }

void PageStore::erase_range(ChunkKey first, ChunkKey last) {
  for (const ItemPointerData row : locate_range(first, last, snapshot_, SIZE_MAX)) {
    check_interrupts();
    writer().erase(row);
  }
}

// The marks of changes stay. Keys are signed in the table.
void PageStore::clear() {
  erase_range(ChunkKey{uint64_t{1} << 63},
              ChunkKey{static_cast<uint64_t>(chunk_key({kChangeMarkKind, 0})) - 1});
  erase_range(chunk_key({kChangeMarkKind + 1, 0}), ChunkKey{INT64_MAX});
  cleared_ = true;
  recycled_ = false;
  vacated_.clear();
}

void PageStore::finish_writing() {
  if (recycled_ && vacated_changed_) {
    auto row = locate(kVacatedPagesKey, snapshot_);
    store(kVacatedPagesKey, std::as_bytes(std::span(vacated_)), row ? &*row : nullptr);
  }
  cleared_ = recycled_ = false;
  vacated_.clear();
}

}  // namespace roadnet::pg
