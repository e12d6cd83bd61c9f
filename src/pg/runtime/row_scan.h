// A plan node that reads the rows of roadnet's functions in batches.
#pragma once

#include "pg/runtime/postgres.h"

namespace roadnet::pg {

void install_row_scan();

// The call that the node reads; null for any other node.
const Node* call_scanned_by(const Plan* plan);

// The node asks its function for one more column than it declares. A row in which that is not NULL stands
// for the packed rows that it holds. Returns their size, or 0 if this is not such a description.
size_t batched_row_size(TupleDesc description);

}  // namespace roadnet::pg
