// Every command in the database comes by here, so whether it concerns a network is found out without a lock.
#include "pg/triggers/ddl.h"

#include "pg/catalog/sources.h"
#include "pg/catalog/views.h"
#include "pg/catalog/watching.h"
#include "pg/network/lifecycle.h"
#include "pg/triggers/catching_up.h"
#include "pg/triggers/drops.h"
#include "pg/triggers/effects.h"

namespace roadnet::pg {
namespace {

// What the command named. A trigger or a rule stands for its relation.
struct Altered {
  std::set<Oid> relations;
  std::vector<int64_t> functions;

  template <class Oids>
  bool has_any_of(const Oids& oids) const {
    return std::ranges::any_of(oids, [&](Oid oid) { return relations.contains(oid); });
  }
};

Altered altered_objects() {
  const ActiveSnapshot latest(ActiveSnapshot::kLatest);
  const RunAs caller(GetUserId());
  Altered altered;
  for_each_row(R"(
    SELECT classid = 'pg_proc'::regclass, CASE classid
      WHEN 'pg_trigger'::regclass THEN (SELECT tgrelid FROM pg_trigger WHERE oid = objid)
      WHEN 'pg_rewrite'::regclass THEN (SELECT ev_class FROM pg_rewrite WHERE oid = objid) ELSE objid END
    FROM pg_event_trigger_ddl_commands()
    WHERE classid::regclass IN ('pg_class', 'pg_proc', 'pg_trigger', 'pg_rewrite'))",
               {}, [&](SqlRow row) {
                 if (row.is_null(1)) return;
                 if (DatumGetBool(row[0])) return altered.functions.push_back(DatumGetObjectId(row[1]));
                 altered.relations.insert(DatumGetObjectId(row[1]));
               });
  return altered;
}

bool concerns(const Definition& definition, const Effects& effects, const Altered& altered) {
  try {
    if (effects.new_function) {
      const bool is_on_view = std::ranges::any_of(definition.inputs(), [](const Input& input) {
        return facts_of(input.relation).kind == RELKIND_VIEW;
      });
      return std::ranges::any_of(with_variants(definition), [&](const Definition& member) {
        return (is_on_view || member.is_variant()) && view_calls(member.view, altered.functions);
      });
    }
    if (altered.has_any_of(sources_of(definition).relations)) return true;
    if (effects.moved_rows) return altered.has_any_of(watch_state(definition).tables);
    return (effects.enabled_triggers || effects.new_trigger) &&
           std::ranges::any_of(with_variants(definition), [&](const Definition& member) {
             return altered.has_any_of(stored_tables(member.name, NoLock));
           });
  } catch (const OutdatedSnapshot&) {
    return false;  // it is being dropped
  }
}

void tell_of_new_name(const Definition& definition, const Altered& altered) {
  for (const Oid relation : altered.relations) {
    notice(concat("network \"", definition.name, "\" stays with ", qualified_name(relation),
                  " under its new name"),
           "To move it to another table, call roadnet.create_network with replace => true.");
  }
}

void adapt_to_triggers(const Definition& definition, const Effects& effects, const Altered& altered) {
  bool restored = false;
  // One that was replaced may have other events or a condition. Its mode tells a refresh to make it again.
  if (!effects.replaced_triggers) {
    for (const Oid table : altered.relations) restored |= restore_firing_modes(definition.name, table);
  }
  const WatchState state = watch_state(definition);
  if (state.has_silenced || (effects.replaced_triggers && !state.intact)) return mark_out_of_date(definition);
  if (restored) compare_and_mark(definition);
}

void adapt(const Definition& definition, const Effects& effects, const Altered& altered) {
  if (effects.new_name) tell_of_new_name(definition, altered);
  if (effects.properties) align_with_edges(definition);
  if (effects.silenced_triggers || effects.replaced_triggers || effects.enabled_triggers ||
      effects.new_trigger)
    adapt_to_triggers(definition, effects, altered);
  if (effects.new_table || effects.moved_rows || effects.new_query) {
    if (watch_state(definition).tables.empty() && !sources_of(definition).tables.empty() &&
        !effects.new_query)
      return;  // in a restore
    watch_sources(definition);
    align_with_edges(definition);
  }
  if (effects.moved_rows || effects.new_query || effects.new_values || effects.new_function)
    rows_changed(definition);
}

bool detaches_concurrently(const Node* command) {
  if (!IsA(command, AlterTableStmt)) return false;
  const auto* first =
      static_cast<AlterTableCmd*>(linitial(reinterpret_cast<const AlterTableStmt*>(command)->cmds));
  return first->subtype == AT_DetachPartition && reinterpret_cast<PartitionCmd*>(first->def)->concurrent;
}

}  // namespace

// A concurrent detach hides the rows in its first transaction, and may never reach the end of its last.
void before_ddl(const Node* command) {
  if (IsA(command, DropStmt)) return before_drop(*reinterpret_cast<const DropStmt*>(command));
  if (!detaches_concurrently(command)) return;
  const Oid parent = call([&] {
    return RangeVarGetRelid(reinterpret_cast<const AlterTableStmt*>(command)->relation, NoLock, true);
  });
  for (const Definition& definition : all_definitions()) {
    if (concerns(definition, {}, {{parent}, {}})) mark_out_of_date(definition);
  }
}

void after_ddl(const Node* command) {
  if (IsA(command, CreateStmt)) after_create_table();
  const Effects effects = effects_of(command);
  if (effects == Effects{}) return;
  const std::vector<Definition> definitions = all_definitions();
  if (definitions.empty()) return;
  const Altered altered = altered_objects();
  for (const Definition& definition : definitions) {
    // One that was restored from a dump of 0.1.0 lacks the triggers for replication.
    if (effects.subscription && !watch_state(definition).tables.empty() &&
        !watch_state(definition).has_silenced)
      watch(definition);
    if (!concerns(definition, effects, altered)) continue;
    // A restore fills each materialized view again, with the rows that its network already has.
    if (IsA(command, RefreshMatViewStmt) && is_unchanged(definition)) continue;
    adapt(definition, effects, altered);
  }
}

}  // namespace roadnet::pg
