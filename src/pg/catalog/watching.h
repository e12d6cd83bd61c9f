// The triggers that tell a network of writes to its tables.
#pragma once

#include "pg/catalog/definition.h"

namespace roadnet::pg {

struct WatchState {
  bool any = false;         // false during a restore, before the triggers have come
  bool intact = true;       // every source has all its triggers, enabled
  bool has_strays = false;  // a table that is no source any more has some
};

WatchState watch_state(const Definition& definition);
// Puts enabled triggers on exactly the network's sources.
void watch_sources(const Definition& definition);
void stop_watching(const std::string& network);
// Whether a trigger's name is one that watch_sources gives.
bool is_trigger_of(const std::string& network, const std::string& trigger);

}  // namespace roadnet::pg
