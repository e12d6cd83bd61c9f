// Keeps networks in step with commands that change tables without writing rows.
#pragma once

#include "pg/runtime/postgres.h"

namespace roadnet::pg {

void before_ddl(const Node* command);
void after_ddl(const Node* command);

}  // namespace roadnet::pg
