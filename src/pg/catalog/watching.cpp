#include "pg/catalog/watching.h"

#include <map>

#include "pg/catalog/sources.h"
#include "pg/runtime/sql.h"

extern "C" {
#include <catalog/dependency.h>
#include <catalog/pg_trigger.h>
#include <commands/trigger.h>
#include <parser/parser.h>
}

namespace roadnet::pg {
namespace {

struct TriggerKind {
  const char* suffix;
  const char* event;
  const char* transition_tables;
};

// Locking before the statement, rather than after it has locked its rows, keeps two writers from deadlocking.
constexpr TriggerKind kLock{"lock", "BEFORE INSERT OR DELETE OR UPDATE", ""};
constexpr TriggerKind kMark{"mark", "AFTER INSERT OR UPDATE OR DELETE OR TRUNCATE", ""};
constexpr std::array kFollowing{
    kLock,
    TriggerKind{"insert", "AFTER INSERT", "REFERENCING NEW TABLE AS new_rows"},
    TriggerKind{"update", "AFTER UPDATE", "REFERENCING OLD TABLE AS old_rows NEW TABLE AS new_rows"},
    TriggerKind{"delete", "AFTER DELETE", "REFERENCING OLD TABLE AS old_rows"},
    TriggerKind{"truncate", "AFTER TRUNCATE", ""},
};

std::span<const TriggerKind> kinds_for(const Definition& definition) {
  return follows_writes(definition) ? std::span<const TriggerKind>(kFollowing) : std::span(&kMark, 1);
}

std::string trigger_name(const std::string& network, const TriggerKind& kind) {
  return "roadnet_" + object_name(network, kind.suffix);
}

struct Existing {
  Oid trigger;
  bool enabled;
};
using ExistingTriggers = std::map<std::pair<Oid, std::string>, Existing>;  // by table and name

ExistingTriggers existing_triggers(const std::string& network) {
  const ActiveSnapshot latest(ActiveSnapshot::kLatest);
  const RunAs caller(GetUserId());
  ExistingTriggers found;
  for_each_row(concat("SELECT oid, tgrelid, tgname, tgenabled FROM pg_trigger WHERE tgfoid = '", kDataSchema,
                      ".on_write()'::regprocedure"),
               {}, [&](SqlRow row) {
                 const std::string name = NameStr(*DatumGetName(row[2]));
                 const char fires = DatumGetChar(row[3]);
                 if (!is_trigger_of(network, name)) return;
                 found[{DatumGetObjectId(row[1]), name}] = {
                     DatumGetObjectId(row[0]),
                     fires == TRIGGER_FIRES_ALWAYS || fires == TRIGGER_FIRES_ON_ORIGIN};
               });
  return found;
}

void create_trigger(const Definition& definition, Oid table, const TriggerKind& kind) {
  std::string event = kind.event;
  if (std::string_view(kind.suffix) == kLock.suffix && descends_from(table, definition.edges)) {
    const char* separator = " OF ";
    for (const AttrNumber column : definition.graph_columns()) {
      event += std::exchange(separator, ", ") + quoted_name(column_name(definition.edges, column));
    }
  }
  const std::string statement = concat(
      "CREATE OR REPLACE TRIGGER ", quoted_name(trigger_name(definition.name, kind)), " ", event, " ON ",
      qualified_name(table), " ", kind.transition_tables, " FOR EACH STATEMENT EXECUTE FUNCTION ",
      kDataSchema, ".on_write(", quoted_literal(definition.name), ")");
  // A partition may have another owner than its parent.
  const RunAs owner(facts_of(table).owner);
  call([&] {
    const auto* parsed = static_cast<RawStmt*>(linitial(raw_parser(statement.c_str(), RAW_PARSE_DEFAULT)));
    CreateTriggerFiringOn(reinterpret_cast<CreateTrigStmt*>(parsed->stmt), statement.c_str(), table,
                          InvalidOid, InvalidOid, InvalidOid, InvalidOid, InvalidOid, nullptr, false, false,
                          TRIGGER_FIRES_ALWAYS);
    CommandCounterIncrement();
  });
}

void drop_triggers(const ExistingTriggers& triggers) {
  for (const auto& entry : triggers) {
    const ObjectAddress address{TriggerRelationId, entry.second.trigger, 0};
    call([&] {
      performDeletion(&address, DROP_RESTRICT, PERFORM_DELETION_INTERNAL);
      CommandCounterIncrement();
    });
  }
}

// Calls mend(table, kind) for each trigger that is missing or disabled, and returns those that are not
// wanted.
template <class Mend>
ExistingTriggers compare(const Definition& definition, ExistingTriggers existing, Mend&& mend) {
  for (const Oid table : sources_of(definition).tables) {
    for (const TriggerKind& kind : kinds_for(definition)) {
      const auto found = existing.extract({table, trigger_name(definition.name, kind)});
      if (!found || !found.mapped().enabled) mend(table, kind);
    }
  }
  return existing;
}

}  // namespace

bool is_trigger_of(const std::string& network, const std::string& trigger) {
  const auto matches = [&](const TriggerKind& kind) { return trigger == trigger_name(network, kind); };
  return matches(kMark) || std::ranges::any_of(kFollowing, matches);
}

WatchState watch_state(const Definition& definition) {
  const ExistingTriggers existing = existing_triggers(definition.name);
  WatchState state{!existing.empty()};
  state.has_strays =
      !compare(definition, existing, [&](Oid, const TriggerKind&) { state.intact = false; }).empty();
  return state;
}

void watch_sources(const Definition& definition) {
  if (follows_writes(definition) && sources_of(definition).has_foreign_table) {
    throw Error(sqlstate::kNotSupported,
                concat("network \"", definition.name, "\" cannot follow a foreign partition"),
                "Create the network with maintenance => 'manual'.");
  }
  drop_triggers(
      compare(definition, existing_triggers(definition.name),
              [&](Oid table, const TriggerKind& kind) { create_trigger(definition, table, kind); }));
}

void stop_watching(const std::string& network) { drop_triggers(existing_triggers(network)); }

}  // namespace roadnet::pg
