#pragma once

#include "pg/runtime/postgres.h"

extern "C" {
#include <commands/trigger.h>
}

namespace roadnet::pg {

// Handles any of the statement triggers that watch_sources makes.
void on_write(const TriggerData& trigger);

}  // namespace roadnet::pg
