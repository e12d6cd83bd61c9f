// A write that a network does not follow leaves a mark in the graph's table, visible exactly when the write
// is. Marks take no locks, so such writers never wait for each other or for a refresh.
#pragma once

#include "pg/store/page_store.h"

namespace roadnet::pg {

void mark_changed(PageStore& graph);
bool is_marked_changed(const PageStore& graph, Snapshot snapshot);
// Removes the marks of the writes that `snapshot` sees.
void clear_marks(PageStore& graph, Snapshot snapshot);

}  // namespace roadnet::pg
