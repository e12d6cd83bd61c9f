#include "pg/triggers/drops.h"

#include <map>

#include "pg/catalog/sources.h"
#include "pg/catalog/watching.h"
#include "pg/network/lifecycle.h"
#include "pg/network/variants.h"
#include "pg/triggers/catching_up.h"

extern "C" {
#include <utils/varlena.h>
}

namespace roadnet::pg {
namespace {

struct WaitingNetwork {
  Definition definition;
  std::vector<std::string> tables;  // of its inputs
  std::array<std::string, kRoleCount> columns{};
  std::vector<VariantText> variants{};
};
std::map<std::string, WaitingNetwork> waiting_networks;

bool is_owned(Oid relation) {
  const Oid owner = facts_of(relation).owner;
  return call([&] { return has_privs_of_role(GetUserId(), owner); });
}

void let_table_go(const Definition& definition, Oid table) {
  WaitingNetwork waiting{definition, {}};
  for (const Input& input : definition.inputs()) waiting.tables.push_back(qualified_name(input.relation));
  for (size_t role = 0; role < kRoleCount; ++role) {
    if (definition.has(Role(role)))
      waiting.columns.at(role) = column_name(definition.table_of(Role(role)), definition.column(Role(role)));
  }
  mark_out_of_date(definition);
  waiting.variants = put_variants_aside(definition);
  drop_relation(definition.view);
  warning(concat("network \"", definition.name, "\" waits for this connection to create ",
                 qualified_name(table), " again"),
          "If it does not, run " + call_text("drop_network", definition.name));
  waiting_networks[definition.name] = std::move(waiting);
}

void take_up(WaitingNetwork waiting, std::span<const Oid> tables) {
  Definition& definition = waiting.definition;
  const Oid graph = find_object(definition.name, kGraphPart, AccessShareLock);
  if (graph == InvalidOid || !is_owned(graph) ||
      find_object(definition.name, kViewPart, NoLock) != InvalidOid)
    return;
  if (!std::ranges::all_of(tables, is_owned)) return;
  definition.edges = tables.front();
  if (tables.size() > 1) definition.turns = tables.back();
  definition.owner = facts_of(definition.edges).owner;
  for (size_t role = 0; role < kRoleCount; ++role) {
    if (!definition.has(Role(role))) continue;
    definition.column(Role(role)) =
        call([&] { return get_attnum(definition.table_of(Role(role)), waiting.columns.at(role).c_str()); });
    if (!definition.has(Role(role))) return;
  }
  store_definition(definition);
  take_variants_back(waiting.variants);
  align_with_edges(definition);
}

}  // namespace

void before_drop(const DropStmt& command) {
  if (command.removeType != OBJECT_TABLE || command.behavior == DROP_CASCADE) return;
  const std::vector<Definition> definitions = all_definitions();
  for (int i = 0; !definitions.empty() && i < list_length(command.objects); ++i) {
    const Oid table = call([&] {
      return RangeVarGetRelid(makeRangeVarFromNameList(static_cast<List*>(list_nth(command.objects, i))),
                              NoLock, true);
    });
    for (const Definition& definition : definitions) {
      if (table == InvalidOid || (definition.edges != table && definition.turns != table) ||
          !is_owned(table) || sources_of(definition).tables.empty())
        continue;
      if (std::ranges::count(watch_state(definition).tables, table) == 0) {
        let_table_go(definition, table);
        continue;
      }
      throw Error(
          sqlstate::kHasDependants,
          concat("cannot drop table ", qualified_name(table), " because network \"", definition.name,
                 "\" depends on it"),
          "To reload it, TRUNCATE it and load the rows alone, as with pg_restore --data-only. Or load a new "
          "table and call roadnet.create_network with replace => true. CASCADE drops the network too.");
    }
  }
}

void after_create_table() {
  for (auto next = waiting_networks.begin(); next != waiting_networks.end();) {
    const auto waiting = next++;
    std::vector<Oid> tables;
    for (const std::string& name : waiting->second.tables) {
      tables.push_back(call([&] {
        return RangeVarGetRelid(
            makeRangeVarFromNameList(textToQualifiedNameList(cstring_to_text(name.c_str()))), NoLock, true);
      }));
    }
    if (std::ranges::count(tables, InvalidOid) == 0)
      take_up(std::move(waiting_networks.extract(waiting).mapped()), tables);
  }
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
