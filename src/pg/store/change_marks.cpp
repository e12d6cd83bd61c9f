#include "pg/store/change_marks.h"

#include "pg/store/chunk_row.h"

namespace roadnet::pg {
namespace {

constexpr uint64_t kLastMark = (uint64_t{1} << 56) - 1;

ChunkKey mark_key(uint64_t transaction) { return ChunkKey{uint64_t{kChangeMarkKind} << 56 | transaction}; }

void remove_marks(PageStore& graph, Snapshot snapshot, size_t most) {
  for (const ItemPointerData row : graph.locate_range(mark_key(0), mark_key(kLastMark), snapshot, most))
    graph.delete_if_free(row);
}

}  // namespace

// Whoever sees an old mark go sees the new one come. Usually it takes just the latest, as finding all means
// passing every dead one.
void mark_changed(PageStore& graph) {
  constexpr uint64_t kTransactionsPerSweep = 256;
  const uint64_t transaction = call([] { return U64FromFullTransactionId(GetTopFullTransactionId()); });
  if (graph.locate(mark_key(transaction), SnapshotSelf)) return;
  remove_marks(graph, SnapshotSelf, transaction % kTransactionsPerSweep == 0 ? SIZE_MAX : 1);
  graph.insert(mark_key(transaction), {});
}

bool is_marked_changed(const PageStore& graph, Snapshot snapshot) {
  return !graph.locate_range(mark_key(0), mark_key(kLastMark), snapshot, 1).empty();
}

void clear_marks(PageStore& graph, Snapshot snapshot) { remove_marks(graph, snapshot, SIZE_MAX); }

}  // namespace roadnet::pg
