#pragma once

#include "storage/spool.h"

namespace roadnet::pg {

// maintenance_work_mem, and PostgreSQL's temporary files.
Workspace maintenance_workspace();

}  // namespace roadnet::pg
