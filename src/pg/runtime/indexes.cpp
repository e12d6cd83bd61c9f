#include "pg/runtime/indexes.h"

#include "pg/runtime/heap_pages.h"

extern "C" {
#include <optimizer/plancat.h>
#include <utils/plancache.h>
}

namespace roadnet::pg {
namespace {

get_relation_info_hook_type next_hook = nullptr;
bool hides_late_indexes = false;
bool has_hidden_an_index = false;

void hide_late_indexes(PlannerInfo* root, Oid table, bool is_parent, RelOptInfo* relation) {
  if (next_hook != nullptr) next_hook(root, table, is_parent, relation);
  if (!hides_late_indexes) return;
  for (int i = list_length(relation->indexlist) - 1; i >= 0; --i) {
    const auto* info = static_cast<IndexOptInfo*>(list_nth(relation->indexlist, i));
    if (info->hypothetical ||
        !enter([&] { return is_late(OpenRelation(info->indexoid, NoLock).get(), GetActiveSnapshot()); }))
      continue;
    relation->indexlist = list_delete_nth_cell(relation->indexlist, i);
    has_hidden_an_index = true;
  }
}

}  // namespace

std::unique_ptr<OpenRelation> open_index(Oid index) {
  lock_relation(index, AccessShareLock);
  if (!call([&] { return SearchSysCacheExists1(RELOID, ObjectIdGetDatum(index)); })) return nullptr;
  return std::make_unique<OpenRelation>(index, NoLock);
}

std::unique_ptr<OpenRelation> find_index(Relation table, AttrNumber column,
                                         const std::function<bool(Relation)>& suits) {
  // Taking a lock may bring the news that a rebuilt index has taken the place of another.
  for (bool is_list_current = false; !is_list_current;) {
    const std::vector<Oid> listed = oids_of(call([&] { return RelationGetIndexList(table); }));
    for (const Oid oid : listed) {
      std::unique_ptr<OpenRelation> index = open_index(oid);
      if (index && (*index)->rd_index->indisvalid && (*index)->rd_index->indkey.values[0] == column &&
          heap_attisnull((*index)->rd_indextuple, Anum_pg_index_indpred, nullptr) && suits(index->get()))
        return index;
    }
    is_list_current = listed == oids_of(call([&] { return RelationGetIndexList(table); }));
  }
  return nullptr;
}

// A concurrent build ends by changing the index's row in pg_index, and any other build that in pg_class.
bool is_late(Relation index, Snapshot snapshot) {
  if (!IsMVCCSnapshot(snapshot) || !snapshot->takenDuringRecovery) return false;
  const TransactionId stored_by = facts_of(RelationGetRelid(index)).changed_by;
  return call([&] {
    return XidInMVCCSnapshot(stored_by, snapshot) ||
           XidInMVCCSnapshot(HeapTupleHeaderGetXmin(index->rd_indextuple->t_data), snapshot);
  });
}

void for_each_outlived_row(Relation table, Snapshot snapshot, const std::function<void(HeapTuple)>& visit) {
  HeapScan rows(table, snapshot);
  while (HeapTuple tuple = rows.next()) {
    if ((tuple->t_data->t_infomask & HEAP_XMAX_INVALID) == 0) visit(tuple);
  }
}

// A standby lists all running transactions among the subtransactions, and below one xmax they only get fewer.
std::pair<uint64_t, int32_t> moment_of(Snapshot snapshot) {
  const uint64_t next = call([] { return U64FromFullTransactionId(ReadNextFullTransactionId()); });
  return {next + static_cast<int32_t>(snapshot->xmax - static_cast<TransactionId>(next)), -snapshot->subxcnt};
}

WithoutLateIndexes::WithoutLateIndexes() : was_on_(hides_late_indexes) {
  if (!ActiveSnapshotSet() || !GetActiveSnapshot()->takenDuringRecovery) return;
  static bool is_hooked = false;
  if (!std::exchange(is_hooked, true)) next_hook = std::exchange(get_relation_info_hook, hide_late_indexes);
  // A cursor goes back to an older snapshot than plans were kept for.
  static std::pair<uint64_t, int32_t> last;
  const auto moment = moment_of(GetActiveSnapshot());
  if (moment < std::exchange(last, moment)) ResetPlanCache();
  hides_late_indexes = true;
}

WithoutLateIndexes::~WithoutLateIndexes() {
  hides_late_indexes = was_on_;
  // A plan without its index must not be kept for later snapshots.
  if (std::exchange(has_hidden_an_index, false)) ResetPlanCache();
}

}  // namespace roadnet::pg
