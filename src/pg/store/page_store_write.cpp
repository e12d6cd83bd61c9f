#include "base/monitor.h"
#include "pg/store/chunk_row.h"
#include "pg/store/page_store.h"

extern "C" {
#include <access/tableam.h>
#include <catalog/indexing.h>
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

void PageStore::prepare_to_write() {
  if (writable_) return;
  if (has_other_indexes_) {
    throw Error(sqlstate::kWrongState,
                concat("table ", qualified_name(table_), " has an index that roadnet did not make"),
                "Drop that index.");
  }
  lock_relation(table_, RowExclusiveLock);
  writable_ = true;
}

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
  vacated_.erase(vacated_.begin(), page);
}

// CatalogTupleInsert and its kin serve any table with plain indexes, and unlike the layer below them they are
// the same in all supported releases.
void PageStore::store(ChunkKey key, Bytes bytes, ItemPointerData* replaced) {
  prepare_to_write();
  struct {
    alignas(int32) std::array<char, VARHDRSZ + kChunkBytes> bytes;
  } value;
  SET_VARSIZE(value.bytes.data(), VARHDRSZ + bytes.size());
  std::ranges::copy(bytes, reinterpret_cast<std::byte*>(VARDATA(value.bytes.data())));
  std::array<Datum, 3> values{Int64GetDatum(static_cast<int64>(key)),
                              UInt32GetDatum(chunk_checksum(key, bytes)),
                              PointerGetDatum(value.bytes.data())};
  std::array<bool, 3> nulls{};
  const OpenRelation relation(table_, NoLock);
  require(TupleDescAttr(RelationGetDescr(relation.get()), 2)->attstorage == TYPSTORAGE_PLAIN,
          "Its table's data column no longer has STORAGE PLAIN.");
  call([&] {
    HeapTuple tuple = heap_form_tuple(RelationGetDescr(relation.get()), values.data(), nulls.data());
    if (replaced != nullptr) {
      CatalogTupleUpdate(relation.get(), replaced, tuple);
    } else {
      CatalogTupleInsert(relation.get(), tuple);
    }
    heap_freetuple(tuple);
  });
}

void PageStore::insert(ChunkKey key, Bytes bytes) { store(key, bytes, nullptr); }

void PageStore::write(ChunkKey key, Bytes bytes) {
  if (cleared_) return insert(key, bytes);
  ChunkHint hint;
  {
    Chunk old;
    const Found found = search(key, hint, old);
    if (found == Found::kSound && std::ranges::equal(old.bytes(), bytes)) return;
  }
  prepare_to_write();
  recycle_vacated_pages();
  if (hint.line == InvalidOffsetNumber) return insert(key, bytes);
  ItemPointerData row;
  ItemPointerSet(&row, hint.block, hint.line);
  store(key, bytes, &row);
  vacated_.push_back({hint.block, GetTopTransactionId()});
}

bool PageStore::erase(ChunkKey key) {
  auto row = cleared_ ? std::nullopt : locate(key, snapshot_);
  if (!row) return false;
  prepare_to_write();
  const OpenRelation relation(table_, NoLock);
  call([&] { CatalogTupleDelete(relation.get(), &*row); });
  return true;
}

void PageStore::delete_if_free(ItemPointerData row) {
  prepare_to_write();
  const OpenRelation relation(table_, NoLock);
  call([&] {
    TM_FailureData failure;
    table_tuple_delete(relation.get(), &row, GetCurrentCommandId(true), snapshot_, InvalidSnapshot, false,
                       &failure, false);
  });
}

void PageStore::erase_range(ChunkKey first, ChunkKey last) {
  prepare_to_write();
  const OpenRelation relation(table_, NoLock);
  for (ItemPointerData row : locate_range(first, last, snapshot_, SIZE_MAX)) {
    check_interrupts();
    call([&] { CatalogTupleDelete(relation.get(), &row); });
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
  if (recycled_) {
    // Vacuum finds the pages that do not fit the list.
    vacated_.resize(std::min(vacated_.size(), kChunkBytes / sizeof(VacatedPage)));
    auto row = locate(kVacatedPagesKey, snapshot_);
    store(kVacatedPagesKey, std::as_bytes(std::span(vacated_)), row ? &*row : nullptr);
  }
  cleared_ = recycled_ = false;
  vacated_.clear();
}

}  // namespace roadnet::pg
