#include "pg/catalog/watching.h"

#include <map>

#include "pg/catalog/sources.h"
#include "pg/runtime/sql.h"

extern "C" {
#include <catalog/dependency.h>
#include <catalog/indexing.h>
#include <catalog/pg_trigger.h>
#include <commands/comment.h>
#include <commands/trigger.h>
#include <parser/parser.h>
#include <utils/inval.h>
}

namespace roadnet::pg {
namespace {

struct TriggerKind {
  const char* suffix;
  const char* event;
  const char* clauses = "FOR EACH STATEMENT";
  char fires = TRIGGER_FIRES_ALWAYS;
};

constexpr TriggerKind kMark{"mark", "AFTER INSERT OR UPDATE OR DELETE OR TRUNCATE"};
constexpr TriggerKind kReplica{"replica", "AFTER INSERT OR UPDATE OR DELETE", "FOR EACH ROW",
                               TRIGGER_FIRES_ON_REPLICA};
constexpr std::array kFollowing{
    // Taking the turn before the statement has locked any row keeps two writers from deadlocking.
    TriggerKind{"lock", "BEFORE INSERT OR DELETE OR UPDATE"},
    TriggerKind{"insert", "AFTER INSERT", "REFERENCING NEW TABLE AS new_rows FOR EACH STATEMENT"},
    TriggerKind{"update", "AFTER UPDATE",
                "REFERENCING OLD TABLE AS old_rows NEW TABLE AS new_rows FOR EACH STATEMENT"},
    TriggerKind{"delete", "AFTER DELETE", "REFERENCING OLD TABLE AS old_rows FOR EACH STATEMENT"},
    TriggerKind{"truncate", "AFTER TRUNCATE"},
};
// On the stored tables, where the suffix is the whole name.
constexpr TriggerKind kCheckLoad{"check_load", "AFTER INSERT"};
constexpr TriggerKind kKeepOwnRows{"keep_own_rows", "BEFORE INSERT OR UPDATE OR DELETE", "FOR EACH ROW",
                                   TRIGGER_FIRES_ON_REPLICA};

// A partitioned table would hand its row trigger down to partitions that have their own.
std::vector<TriggerKind> kinds_for(bool follows, char table_kind) {
  std::vector<TriggerKind> kinds{kMark};
  if (follows) kinds.assign(kFollowing.begin(), kFollowing.end());
  if (table_kind == RELKIND_RELATION) kinds.push_back(kReplica);
  return kinds;
}

std::string trigger_name(const std::string& network, const TriggerKind& kind) {
  return "roadnet_" + object_name(network, kind.suffix);
}

std::optional<TriggerKind> kind_named(const std::string& network, const std::string& trigger) {
  for (const bool follows : {false, true}) {
    for (const TriggerKind& kind : kinds_for(follows, RELKIND_RELATION)) {
      if (trigger == trigger_name(network, kind)) return kind;
    }
  }
  return std::nullopt;
}

struct Existing {
  Oid trigger;
  char fires;
};
using ExistingTriggers = std::map<std::pair<Oid, std::string>, Existing>;  // by table and name

// Those that call our function, and whose names pass the test.
ExistingTriggers existing_triggers(const std::function<bool(const std::string&)>& is_wanted) {
  const ActiveSnapshot latest(ActiveSnapshot::kLatest);
  const RunAs caller(GetUserId());
  ExistingTriggers found;
  for_each_row(concat("SELECT oid, tgrelid, tgname, tgenabled FROM pg_trigger WHERE tgfoid = '", kDataSchema,
                      ".on_write()'::regprocedure"),
               {}, [&](SqlRow row) {
                 const std::string name = NameStr(*DatumGetName(row[2]));
                 if (is_wanted(name))
                   found[{DatumGetObjectId(row[1]), name}] = {DatumGetObjectId(row[0]), DatumGetChar(row[3])};
               });
  return found;
}

ExistingTriggers triggers_of(const std::string& network) {
  const std::string prefix = "roadnet_" + name_stem(network);
  return existing_triggers(
      [&](const std::string& name) { return name.starts_with(prefix) && is_trigger_of(network, name); });
}

void create_trigger(Oid table, const std::string& name, const TriggerKind& kind,
                    const std::string& arguments) {
  const std::string statement =
      concat("CREATE OR REPLACE TRIGGER ", quoted_name(name), " ", kind.event, " ON ", qualified_name(table),
             " ", kind.clauses, " EXECUTE FUNCTION ", kDataSchema, ".on_write(", arguments, ")");
  // A partition may have another owner than its parent.
  const RunAs owner(facts_of(table).owner);
  call([&] {
    const auto* parsed = static_cast<RawStmt*>(linitial(raw_parser(statement.c_str(), RAW_PARSE_DEFAULT)));
    CreateTriggerFiringOn(reinterpret_cast<CreateTrigStmt*>(parsed->stmt), statement.c_str(), table,
                          InvalidOid, InvalidOid, InvalidOid, InvalidOid, InvalidOid, nullptr, false, false,
                          kind.fires);
    CommandCounterIncrement();
  });
}

// Sets when a trigger fires, or without a mode removes it. DROP TRIGGER would lock the table's readers out;
// this takes the lock of DISABLE TRIGGER, which has the same effect on them.
void edit_trigger(Oid table, Oid trigger, std::optional<char> fires) {
  lock_relation(table, ShareRowExclusiveLock);
  const OpenRelation catalog(TriggerRelationId, RowExclusiveLock);
  scan_catalog(TriggerRelationId, TriggerOidIndexId, {oid_key(Anum_pg_trigger_oid, trigger)}, nullptr,
               [&](HeapTuple row) {
                 call([&] {
                   if (fires) {
                     HeapTuple changed = heap_copytuple(row);
                     reinterpret_cast<Form_pg_trigger>(GETSTRUCT(changed))->tgenabled = *fires;
                     CatalogTupleUpdate(catalog.get(), &changed->t_self, changed);
                   } else {
                     CatalogTupleDelete(catalog.get(), &row->t_self);
                     deleteDependencyRecordsFor(TriggerRelationId, trigger, false);
                     DeleteComments(trigger, TriggerRelationId, 0);
                   }
                   CacheInvalidateRelcacheByRelid(table);
                 });
               });
  call(CommandCounterIncrement);
}

void drop_triggers(const ExistingTriggers& triggers) {
  for (const auto& [key, existing] : triggers) edit_trigger(key.first, existing.trigger, std::nullopt);
}

// Calls mend(table, kind, exists) for each trigger that is missing or does not fire as it should, and returns
// those that are not wanted.
template <class Mend>
ExistingTriggers compare(const Definition& definition, ExistingTriggers existing, Mend&& mend) {
  const Sources sources = sources_of(definition);
  for (const Oid table : sources.tables) {
    for (const TriggerKind& kind : kinds_for(sources.followed.contains(table), facts_of(table).kind)) {
      const auto found = existing.extract({table, trigger_name(definition.name, kind)});
      if (!found || found.mapped().fires != kind.fires) mend(table, kind, !found.empty());
    }
  }
  return existing;
}

}  // namespace

bool is_trigger_of(const std::string& network, const std::string& trigger) {
  return kind_named(network, trigger).has_value();
}

WatchState watch_state(const Definition& definition) {
  const ExistingTriggers existing = triggers_of(definition.name);
  WatchState state;
  for (const auto& entry : existing) state.tables.push_back(entry.first.first);
  state.has_strays = !compare(definition, existing, [&](Oid, const TriggerKind&, bool exists) {
                        state.intact = false;
                        state.has_silenced |= exists;
                      }).empty();
  return state;
}

void watch_sources(const Definition& definition) {
  if (sources_of(definition).has_temporary_table) {
    throw Error(sqlstate::kNotSupported,
                concat("the edges of network \"", definition.name, "\" cannot be in a temporary child table"),
                "Use an ordinary or an unlogged table.", "Only one connection would see its rows.");
  }
  for (const Input& input : definition.inputs()) {
    if (!follows_writes(definition, input.relation) ||
        !sources_of(definition, input.relation).has_foreign_table)
      continue;
    throw Error(sqlstate::kNotSupported,
                concat("network \"", definition.name, "\" cannot follow a foreign partition"),
                "Create the network with maintenance => 'manual'.");
  }
  drop_triggers(
      compare(definition, triggers_of(definition.name), [&](Oid table, const TriggerKind& kind, bool) {
        create_trigger(table, trigger_name(definition.name, kind), kind, quoted_literal(definition.name));
      }));
}

void watch_storage(const std::string& network, Oid table) {
  const ExistingTriggers existing =
      existing_triggers([](const std::string& name) { return !name.starts_with("roadnet_"); });
  std::vector kinds{kKeepOwnRows};
  if (holds_input(network, table)) kinds.push_back(kCheckLoad);
  for (const TriggerKind& kind : kinds) {
    const auto found = existing.find({table, kind.suffix});
    if (found == existing.end() || found->second.fires != kind.fires)
      create_trigger(table, kind.suffix, kind, concat(quoted_literal(network), ", ", kStorageTrigger));
  }
}

void stop_watching(const std::string& network) { drop_triggers(triggers_of(network)); }

bool restore_firing_modes(const std::string& network, Oid table) {
  bool restored = false;
  for (const auto& [key, existing] : existing_triggers([](const std::string&) { return true; })) {
    if (key.first != table || existing.fires != TRIGGER_FIRES_ON_ORIGIN) continue;
    std::optional<TriggerKind> kind = kind_named(network, key.second);
    for (const TriggerKind& of_storage : {kCheckLoad, kKeepOwnRows}) {
      if (key.second == of_storage.suffix) kind = of_storage;
    }
    if (!kind) continue;
    edit_trigger(table, existing.trigger, kind->fires);
    restored = true;
  }
  return restored;
}

}  // namespace roadnet::pg
