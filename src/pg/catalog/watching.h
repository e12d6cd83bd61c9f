// The triggers that tell a network of writes to its tables, and to its own storage.
//
// Statement triggers serve clients. Logical replication fires row triggers only, so each table also has one
// of those, which is enabled for replicas alone.
#pragma once

#include "pg/catalog/definition.h"

namespace roadnet::pg {

// The second argument of the triggers on a network's stored tables.
inline constexpr std::string_view kStorageTrigger = "storage";

struct WatchState {
  std::vector<Oid> tables;    // that have any of its triggers; none during a restore, before they have come
  bool intact = true;         // every source has all its triggers, firing as they should
  bool has_silenced = false;  // a source has one that does not
  bool has_strays = false;    // a table that is no source any more has some
};

// Takes no lock.
WatchState watch_state(const Definition& definition);
// Puts triggers on exactly the network's sources. Writers wait for the end of the transaction; readers do
// not.
void watch_sources(const Definition& definition);
void watch_storage(const std::string& network, Oid table);
void stop_watching(const std::string& network);

// CREATE TRIGGER and ENABLE TRIGGER leave a trigger firing on the origin only. This gives those of the
// network on a table, which the caller has locked, their own modes back. False if none needed it.
bool restore_firing_modes(const std::string& network, Oid table);

// Whether a trigger's name is one that watch_sources gives.
bool is_trigger_of(const std::string& network, const std::string& trigger);

}  // namespace roadnet::pg
