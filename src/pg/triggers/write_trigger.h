#pragma once

#include "pg/runtime/postgres.h"

extern "C" {
#include <commands/trigger.h>
}

namespace roadnet::pg {

// Handles any of the triggers of catalog/watching.h. Returns the row to go on with, if it is asked for one.
HeapTuple on_write(const TriggerData& trigger);

}  // namespace roadnet::pg
