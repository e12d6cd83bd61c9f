#include "pg/link_table/heap_rewrite.h"

#include <bitset>

extern "C" {
#include <access/multixact.h>
#include <access/reloptions.h>
#include <access/rewriteheap.h>
#include <access/tableam.h>
#include <catalog/indexing.h>
#include <commands/cluster.h>
#include <commands/tablecmds.h>
#include <commands/vacuum.h>
#include <storage/predicate.h>
}

namespace roadnet::pg {
namespace {

// The functions down to Rewrite are called under a guard.

bool needs_reforming(Relation table) {
  TupleDesc columns = RelationGetDescr(table);
  for (int i = 0; i < columns->natts; ++i) {
    if (TupleDescAttr(columns, i)->attisdropped || TupleDescAttr(columns, i)->atthasmissing) return true;
  }
  return false;
}

// Without its dropped columns, and with those that only the catalog has values for.
HeapTuple reformed(Relation table, HeapTuple tuple) {
  if (!needs_reforming(table)) return heap_copytuple(tuple);
  TupleDesc columns = RelationGetDescr(table);
  std::array<Datum, MaxHeapAttributeNumber> values;  // NOLINT(cppcoreguidelines-pro-type-member-init)
  std::array<bool, MaxHeapAttributeNumber> nulls;    // NOLINT(cppcoreguidelines-pro-type-member-init)
  heap_deform_tuple(tuple, columns, values.data(), nulls.data());
  for (int i = 0; i < columns->natts; ++i) nulls[i] = nulls[i] || TupleDescAttr(columns, i)->attisdropped;
  return heap_form_tuple(columns, values.data(), nulls.data());
}

Buffer fetch(Relation table, ItemPointerData row, HeapTupleData& tuple) {
  tuple.t_self = row;
  Buffer buffer = InvalidBuffer;
  if (!heap_fetch(table, SnapshotAny, &tuple, &buffer, false))
    elog(ERROR, "a row that was just read has gone");
  return buffer;
}

struct Cutoffs {
  TransactionId oldest_xmin;
  TransactionId freeze;
  MultiXactId multixact;
};

Cutoffs cutoffs_of(Relation table) {
  Cutoffs cutoffs{};
#if PG_VERSION_NUM >= 160000
  VacuumParams parameters{};
  VacuumCutoffs found{};
  vacuum_get_cutoffs(table, &parameters, &found);
  cutoffs = {found.OldestXmin, found.FreezeLimit, found.MultiXactCutoff};
#else
  MultiXactId oldest_multixact = InvalidMultiXactId;
  vacuum_set_xid_limits(table, 0, 0, 0, 0, &cutoffs.oldest_xmin, &oldest_multixact, &cutoffs.freeze,
                        &cutoffs.multixact);
#endif
  if (TransactionIdPrecedes(cutoffs.freeze, table->rd_rel->relfrozenxid))
    cutoffs.freeze = table->rd_rel->relfrozenxid;
  if (MultiXactIdPrecedes(cutoffs.multixact, table->rd_rel->relminmxid))
    cutoffs.multixact = table->rd_rel->relminmxid;
  return cutoffs;
}

// The swap hands these to the table.
void set_statistics(Relation table, size_t rows) {
  Relation catalog = table_open(RelationRelationId, RowExclusiveLock);
  HeapTuple tuple = SearchSysCacheCopy1(RELOID, ObjectIdGetDatum(RelationGetRelid(table)));
  auto* entry = reinterpret_cast<Form_pg_class>(GETSTRUCT(tuple));
  entry->relpages = static_cast<int32>(RelationGetNumberOfBlocks(table));
  entry->reltuples = static_cast<float4>(rows);
  CatalogTupleUpdate(catalog, &tuple->t_self, tuple);
  table_close(catalog, RowExclusiveLock);
  CommandCounterIncrement();
}

// The rewriter starts a page when a row would exceed the fillfactor, so that is how a break is asked for. The
// relation is the transient one, whose cache entry goes with it.
void set_fillfactor(Relation table, int percent) {
  if (table->rd_options == nullptr) {
    MemoryContext outer = MemoryContextSwitchTo(CacheMemoryContext);
    table->rd_options = default_reloptions(0, false, RELOPT_KIND_HEAP);
    MemoryContextSwitchTo(outer);
  }
  reinterpret_cast<StdRdOptions*>(table->rd_options)->fillfactor = percent;
}

class Rewrite {
 public:
  Rewrite(Relation old_table, Relation new_table, const Cutoffs& cutoffs)
      : old_(old_table),
        new_(new_table),
        oldest_xmin_(cutoffs.oldest_xmin),
        fillfactor_(RelationGetFillFactor(old_table, HEAP_DEFAULT_FILLFACTOR)),
        state_(call([&] {
          return begin_heap_rewrite(old_, new_, cutoffs.oldest_xmin, cutoffs.freeze, cutoffs.multixact);
        })),
        copied_(call([&] { return RelationGetNumberOfBlocks(old_); })) {}

  void copy_page(std::span<const ItemPointerData> rows) {
    for (ItemPointerData row : rows)
      copied_.at(ItemPointerGetBlockNumber(&row)).set(ItemPointerGetOffsetNumber(&row));
    call([&] {
      for (const ItemPointerData& row : rows) {
        HeapTupleData tuple;
        const Buffer buffer = fetch(old_, row, tuple);
        copy(&tuple, &row == rows.data());
        ReleaseBuffer(buffer);
      }
    });
  }

  void copy_other_versions_and_finish() {
    call([&] {
      TableScanDesc scan = table_beginscan(old_, SnapshotAny, 0, nullptr);
      bool is_first = true;
      while (HeapTuple tuple = heap_getnext(scan, ForwardScanDirection)) {
        CHECK_FOR_INTERRUPTS();
        if (copied_[ItemPointerGetBlockNumber(&tuple->t_self)][ItemPointerGetOffsetNumber(&tuple->t_self)])
          continue;
        const Buffer buffer = reinterpret_cast<HeapScanDesc>(scan)->rs_cbuf;
        LockBuffer(buffer, BUFFER_LOCK_SHARE);
        const bool is_dead = HeapTupleSatisfiesVacuum(tuple, oldest_xmin_, buffer) == HEAPTUPLE_DEAD;
        LockBuffer(buffer, BUFFER_LOCK_UNLOCK);
        if (is_dead) {
          rewrite_heap_dead_tuple(state_, tuple);
        } else {
          copy(tuple, std::exchange(is_first, false));
        }
      }
      table_endscan(scan);
      set_fillfactor(new_, fillfactor_);
      end_heap_rewrite(state_);
    });
  }

 private:
  void copy(HeapTuple tuple, bool starts_page) {
    CHECK_FOR_INTERRUPTS();
    set_fillfactor(new_, starts_page ? 0 : fillfactor_);
    HeapTuple fresh = reformed(old_, tuple);
    rewrite_heap_tuple(state_, tuple, fresh);
    heap_freetuple(fresh);
  }

  Relation old_;
  Relation new_;
  TransactionId oldest_xmin_;
  int fillfactor_;
  RewriteState state_;
  std::vector<std::bitset<MaxHeapTuplesPerPage + 1>> copied_;
};

}  // namespace

uint64_t page_capacity(Relation table) {
  return BLCKSZ - SizeOfPageHeaderData - RelationGetTargetPageFreeSpace(table, HEAP_DEFAULT_FILLFACTOR);
}

uint64_t row_bytes(Relation table, ItemPointerData row, bool rewritten) {
  return call([&] {
    HeapTupleData tuple;
    const Buffer buffer = fetch(table, row, tuple);
    const size_t length = rewritten && needs_reforming(table) ? reformed(table, &tuple)->t_len : tuple.t_len;
    ReleaseBuffer(buffer);
    return MAXALIGN(length) + sizeof(ItemIdData);
  });
}

void rewrite_heap(Oid table, const Grouped<ItemPointerData>& pages) {
  Oid transient = InvalidOid;
  Cutoffs cutoffs{};
  {
    const OpenRelation old_table(table, NoLock);
    call([&] {
      CheckTableNotInUse(old_table.get(), "cluster");
      TransferPredicateLocksToHeapRelation(old_table.get());
      // Or a vacuum of the TOAST table could remove values that old row versions still point to.
      if (old_table->rd_rel->reltoastrelid != InvalidOid)
        LockRelationOid(old_table->rd_rel->reltoastrelid, AccessExclusiveLock);
      transient = make_new_heap(table, old_table->rd_rel->reltablespace, old_table->rd_rel->relam,
                                old_table->rd_rel->relpersistence, AccessExclusiveLock);
      cutoffs = cutoffs_of(old_table.get());
    });
    const OpenRelation new_table(transient, AccessExclusiveLock);
    Rewrite rewrite(old_table.get(), new_table.get(), cutoffs);
    for (size_t page = 0; page < pages.size(); ++page) {
      report_progress("rewriting the table", page, pages.size());
      rewrite.copy_page(pages[page]);
    }
    rewrite.copy_other_versions_and_finish();
    call([&] { set_statistics(new_table.get(), pages.values.size()); });
  }
  const char persistence = facts_of(table).persistence;
  call([&] {
    finish_heap_swap(table, transient, false, false, false, true, cutoffs.freeze, cutoffs.multixact,
                     persistence);
    CommandCounterIncrement();
  });
}

}  // namespace roadnet::pg
