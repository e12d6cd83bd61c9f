#include "pg/store/change_marks.h"

#include "pg/store/chunk_row.h"

namespace roadnet::pg {
namespace {

constexpr uint64_t kLastMark = (uint64_t{1} << 56) - 1;

ChunkKey mark_key(uint64_t transaction) { return ChunkKey{uint64_t{kChangeMarkKind} << 56 | transaction}; }

}  // namespace

void mark_changed(PageStore& graph) {
  const ChunkKey own = mark_key(call([] { return U64FromFullTransactionId(GetTopFullTransactionId()); }));
  if (graph.locate(own, SnapshotSelf)) return;
  // Whoever sees the old marks go sees the new one come.
  clear_marks(graph, SnapshotSelf);
  graph.insert(own, {});
}

bool is_marked_changed(const PageStore& graph, Snapshot snapshot) {
  return !graph.locate_range(mark_key(0), mark_key(kLastMark), snapshot, 1).empty();
}

void clear_marks(PageStore& graph, Snapshot snapshot) {
  for (const ItemPointerData row : graph.locate_range(mark_key(0), mark_key(kLastMark), snapshot, SIZE_MAX)) {
    graph.delete_if_free(row);
  }
}

}  // namespace roadnet::pg
