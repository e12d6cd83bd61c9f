// What becomes of networks when their tables or triggers are dropped.
#pragma once

#include "pg/runtime/postgres.h"

namespace roadnet::pg {

// pg_restore --clean of an edge table alone drops its triggers and then the table, and carries on after an
// error. So a network that has lost all its triggers lets its table go, and takes up the next of that name
// that this connection creates. Any other refuses, with the way that works.
void before_drop(const DropStmt& command);
void after_create_table();

void after_drop();

}  // namespace roadnet::pg
