// How much memory builds may use, and where they spill.
#pragma once

#include "storage/spool.h"

namespace roadnet::pg {

void define_memory_settings();

// maintenance_work_mem, and PostgreSQL's temporary files.
Workspace maintenance_workspace();
uint64_t most_edges_in_memory();

}  // namespace roadnet::pg
