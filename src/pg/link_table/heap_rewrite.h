// Rewrites a table as CLUSTER does, but in a given order and with given page breaks.
#pragma once

#include "graph/grouped.h"
#include "pg/runtime/relation.h"

namespace roadnet::pg {

// The room for rows on a page of the table, by its fillfactor.
uint64_t page_capacity(Relation table);
// The room that a row takes, as it lies or as a rewrite would store it.
uint64_t row_bytes(Relation table, ItemPointerData row, bool rewritten);

// `pages` lists live rows. Row versions that other snapshots may still need follow them. The caller holds the
// table's AccessExclusiveLock.
void rewrite_heap(Oid table, const Grouped<ItemPointerData>& pages);

}  // namespace roadnet::pg
