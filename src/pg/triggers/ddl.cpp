#include "pg/triggers/ddl.h"

#include <set>

#include "network/following.h"
#include "pg/catalog/sources.h"
#include "pg/catalog/watching.h"
#include "pg/network/lifecycle.h"
#include "pg/network/writer.h"
#include "pg/store/change_marks.h"

namespace roadnet::pg {
namespace {

struct Effects {
  bool properties = false;  // owner, row security or durability
  bool new_table = false;
  bool moved_rows = false;  // a table joined or left another
  bool new_query = false;
  bool silenced_triggers = false;

  bool any() const { return properties || new_table || moved_rows || new_query || silenced_triggers; }
};

void add_effects(const AlterTableCmd& command, Effects& effects) {
  constexpr std::array kProperties{AT_ChangeOwner,      AT_EnableRowSecurity,  AT_DisableRowSecurity,
                                   AT_ForceRowSecurity, AT_NoForceRowSecurity, AT_SetLogged,
                                   AT_SetUnLogged};
  constexpr std::array kMoves{AT_AttachPartition, AT_DetachPartition, AT_DetachPartitionFinalize,
                              AT_AddInherit, AT_DropInherit};
  constexpr std::array kSilences{AT_DisableTrig, AT_DisableTrigAll, AT_DisableTrigUser, AT_EnableReplicaTrig};
  effects.properties |= std::ranges::count(kProperties, command.subtype) > 0;
  effects.moved_rows |= std::ranges::count(kMoves, command.subtype) > 0;
  effects.silenced_triggers |= std::ranges::count(kSilences, command.subtype) > 0;
}

Effects effects_of(const Node* command) {
  Effects effects;
  if (IsA(command, CreateStmt) || IsA(command, CreateForeignTableStmt)) {
    effects.new_table = reinterpret_cast<const CreateStmt*>(command)->inhRelations != NIL;
  } else if (IsA(command, CreateSchemaStmt)) {
    effects.new_table = reinterpret_cast<const CreateSchemaStmt*>(command)->schemaElts != NIL;
  } else if (IsA(command, ViewStmt)) {
    effects.new_query = reinterpret_cast<const ViewStmt*>(command)->replace;
  } else if (IsA(command, AlterTableStmt)) {
    const List* commands = reinterpret_cast<const AlterTableStmt*>(command)->cmds;
    for (int i = 0; i < list_length(commands); ++i)
      add_effects(*static_cast<AlterTableCmd*>(list_nth(commands, i)), effects);
  }
  return effects;
}

// The relations that the command named, without our own, which we alter ourselves.
std::set<Oid> altered_relations() {
  const RunAs caller(GetUserId());
  std::set<Oid> relations;
  for_each_row(concat("SELECT objid FROM pg_event_trigger_ddl_commands() WHERE classid = "
                      "'pg_class'::regclass AND schema_name <> '",
                      kDataSchema, "'"),
               {}, [&](SqlRow row) { relations.insert(DatumGetObjectId(row[0])); });
  return relations;
}

bool reads_view(Oid relation, const std::set<Oid>& views, std::set<Oid>& visited) {
  if (!visited.insert(relation).second || facts_of(relation).kind != RELKIND_VIEW) return false;
  return views.contains(relation) || std::ranges::any_of(view_facts(relation).relations, [&](Oid below) {
           return reads_view(below, views, visited);
         });
}

// A network that is half restored or half dropped cannot be marked, and need not be.
void mark_out_of_date(const Definition& definition) {
  try {
    mark_changed(NetworkTables(definition.name, SnapshotSelf).graph());
  } catch (const Unreadable&) {
    return;
  }
}

void rows_changed(const Definition& definition) {
  if (!follows_writes(definition)) return mark_out_of_date(definition);
  Writer writer(definition);
  writer.require_table_unchanged();  // no trigger watched the rows of a table that has just joined
  follow_table(writer, Urgency::kWrite);
}

void adapt(const Definition& definition, const Effects& effects, const std::set<Oid>& altered) {
  const auto is_altered = [&](Oid table) { return altered.contains(table); };
  if (effects.properties &&
      (is_altered(definition.edges) || std::ranges::any_of(sources_of(definition).tables, is_altered))) {
    align_with_edges(definition);
  }
  if (!(effects.new_table || effects.moved_rows || effects.new_query || effects.silenced_triggers)) return;
  const WatchState state = watch_state(definition);
  if (!state.any) return;
  if (effects.silenced_triggers && !state.intact) mark_out_of_date(definition);

  std::set<Oid> visited;
  const Sources sources = sources_of(definition);
  const bool redefined = effects.new_query && reads_view(definition.edges, altered, visited);
  const bool regrouped = (effects.new_table || effects.moved_rows) &&
                         (state.has_strays || std::ranges::any_of(sources.tables, is_altered) ||
                          (sources.has_foreign_table && follows_writes(definition)));
  if (!redefined && !regrouped) return;
  watch_sources(definition);
  align_with_edges(definition);
  if (redefined || effects.moved_rows) rows_changed(definition);
}

}  // namespace

void after_ddl(const Node* command) {
  const Effects effects = effects_of(command);
  if (!effects.any()) return;
  const std::set<Oid> altered = altered_relations();
  if (altered.empty()) return;
  for (const Definition& definition : all_definitions()) adapt(definition, effects, altered);
}

void after_drop() {
  struct DroppedTrigger {
    std::string name;
    bool with_its_table;
  };
  std::vector<std::string> views;
  std::vector<DroppedTrigger> triggers;
  {
    const RunAs caller(GetUserId());
    // Objects that are dropped by name stay as they are: pg_restore --clean drops each of ours in turn.
    for_each_row(concat("SELECT object_type = 'view', address_names[cardinality(address_names)], NOT original"
                        " FROM pg_event_trigger_dropped_objects() WHERE object_type = 'trigger'"
                        " OR (object_type = 'view' AND schema_name = '",
                        kDataSchema, "' AND NOT original)"),
                 {}, [&](SqlRow row) {
                   const std::string name = call([&] { return TextDatumGetCString(row[1]); });
                   if (DatumGetBool(row[0])) {
                     views.push_back(name);
                   } else if (name.starts_with("roadnet_")) {
                     triggers.push_back({name, DatumGetBool(row[2])});
                   }
                 });
  }
  // A stem is short enough to be its own stem, so it serves as the name.
  for (const std::string& view : views) {
    if (view.ends_with("_edges")) remove_objects(view.substr(0, view.rfind('_')));
  }
  if (triggers.empty()) return;
  for (const Definition& definition : all_definitions()) {
    const auto dropped = std::ranges::find_if(
        triggers, [&](const auto& one) { return is_trigger_of(definition.name, one.name); });
    if (dropped == triggers.end()) continue;
    if (dropped->with_its_table) {
      rows_changed(definition);
    } else if (!watch_state(definition).intact) {
      mark_out_of_date(definition);
    }
  }
}

}  // namespace roadnet::pg
