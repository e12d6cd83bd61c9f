#include "pg/network/lifecycle.h"

#include "index/table.h"
#include "network/building.h"
#include "pg/catalog/access.h"
#include "pg/catalog/advice.h"
#include "pg/catalog/locks.h"
#include "pg/catalog/sources.h"
#include "pg/catalog/turn_reader.h"
#include "pg/catalog/watching.h"
#include "pg/network/variants.h"
#include "pg/network/writer.h"
#include "pg/runtime/statement.h"

extern "C" {
#include <catalog/catalog.h>
}

namespace roadnet::pg {
namespace {

constexpr size_t kLongestName = 255;

// The graph comes first, as its lock is the one that readers take first.
std::vector<std::string_view> all_parts() {
  std::vector<std::string_view> parts = table_parts();
  parts.emplace_back(kViewPart);
  return parts;
}

// Removes only what readers do not lock. They go on with the old version of the view and of the chunks.
std::vector<VariantText> retire_definition(const std::string& network) {
  const std::optional<Definition> old = find_definition(network);
  std::vector<VariantText> variants;
  if (old && old->is_variant()) {
    throw Error(sqlstate::kWrongObject, concat("network \"", network, "\" is a variant"),
                "Replace it with roadnet.create_variant, or drop it first.");
  }
  if (old) {
    for (const Oid table : watch_state(*old).tables) lock_relation(table, ShareRowExclusiveLock);
    lock_network(*old);
    variants = put_variants_aside(*old);
  }
  stop_watching(network);
  if (const Oid view = find_object(network, kViewPart, AccessExclusiveLock); view != InvalidOid)
    drop_relation(view);
  return variants;
}

void build(Writer& writer, Ordering ordering) {
  const HierarchyType* hierarchy = built_hierarchy(writer);
  if (hierarchy != nullptr && ordering == Ordering::kAuto && !size_that_did_not_fit(writer)) {
    hierarchy->rebuild(writer);
  } else {
    build_graph(writer, ordering);
  }
  if (hierarchy != nullptr && ordering == Ordering::kNone) writer.drop_index(kHierarchyIndex);
  rebuild_stale_indexes(writer);
  finish_build(writer);
}

void require_usable(const Input& input) {
  const Oid edges = input.relation;
  require_owner(edges, "table " + qualified_name(edges));
  const RelationFacts facts = facts_of(edges);
  const std::string name = qualified_name(edges);
  constexpr std::array kKinds{RELKIND_RELATION, RELKIND_PARTITIONED_TABLE, RELKIND_VIEW, RELKIND_MATVIEW};
  if (std::ranges::count(kKinds, facts.kind) == 0 || call([&] { return IsCatalogRelationOid(edges); })) {
    throw Error(sqlstate::kWrongObject,
                name + " cannot hold a network's " + (input.is_turns ? "turns" : "edges"),
                "Use a table, a partitioned table, a view or a materialized view of your own.");
  }
  if (facts.persistence == RELPERSISTENCE_TEMP) {
    throw Error(sqlstate::kNotSupported, name + " is temporary, and a network outlives its session",
                "Use an ordinary or an unlogged table.");
  }
}

void tell_how_writes_are_seen(const Definition& definition, Oid input) {
  const std::string edges = qualified_name(input);
  const std::string hint = "After a change, run " + refresh_hint(definition.name);
  if (!sources_of(definition, input).complete) {
    notice(concat("changes to ", edges, " cannot be noticed, so network \"", definition.name,
                  "\" will not know when it is out of date"),
           hint);
  } else if (definition.maintenance == Maintenance::kImmediate && !follows_writes(definition, input)) {
    notice(concat("changes to the tables under ", edges, " are noticed, but not followed"), hint);
  }
}

void remove_own_objects(const std::string& network) {
  stop_watching(network);
  for (const std::string_view part : all_parts()) {
    const Oid relation = find_object(network, part, AccessExclusiveLock);
    if (relation == InvalidOid) continue;
    for (const IndexType* type : index_types()) {
      if (type->name() != part) continue;
      const ActiveSnapshot latest(ActiveSnapshot::kLatest);
      NetworkTables tables(network, latest.get());
      type->before_drop(tables, tables.servers());
    }
    drop_relation(relation);
  }
}

}  // namespace

bool claim_name(const std::string& network, bool replace) {
  if (network.empty() || network.size() > kLongestName) {
    throw Error(sqlstate::kInvalidName, "invalid network name",
                concat("Use a name of 1 to ", kLongestName, " bytes."));
  }
  // Of two transactions that create the same name, the second waits here and then finds it taken.
  lock_name(network);
  bool exists = false;
  for (const std::string_view part : all_parts()) {
    const Oid relation = find_object(network, part, NoLock);
    if (relation == InvalidOid) continue;
    if (!replace) {
      throw Error(sqlstate::kDuplicateObject, concat("network \"", network, "\" already exists"),
                  "Choose another name, or pass replace => true.");
    }
    require_owner(relation, concat("network \"", network, "\""));
    exists = true;
  }
  return exists;
}

Definition definition_to_change(const std::string& network, const char* function) {
  require_writable_transaction(function);
  Definition definition = require_definition(network);
  require_owner(definition.view, concat("network \"", network, "\""));
  return definition;
}

void create_network(Definition definition, const NamedColumns& named, Ordering ordering, bool replace) {
  require_writable_transaction("create_network");
  if (definition.turns == InvalidOid) definition.turns = turns_made_with(definition.edges);
  for (const Input& input : definition.inputs()) require_usable(input);
  const bool replaces = claim_name(definition.name, replace);
  hold_up_writers(definition);
  definition.owner = facts_of(definition.edges).owner;
  detect_columns(definition, named);
  const std::optional<std::string>& turn_reluctance = named.at(static_cast<size_t>(Role::kTurnReluctance));
  if (definition.turns != InvalidOid) {
    detect_turn_columns(definition, turn_reluctance);
  } else if (turn_reluctance) {
    throw Error(sqlstate::kInvalidParameter, "turn_reluctance_column needs a turn table",
                "Pass one as turns.");
  }
  const std::vector<VariantText> variants =
      replaces ? retire_definition(definition.name) : std::vector<VariantText>();
  store_definition(definition);
  take_variants_back(variants);
  create_missing_tables(definition);
  watch(definition);
  for (const Input& input : definition.inputs()) tell_how_writes_are_seen(definition, input.relation);
  advise_on_indexes(definition);
  {
    Writer writer(definition);
    writer.require_table_unchanged();
    if (replaces && !definition.has_turns()) writer.clear_turns();
    if (definition.has(Role::kGeometry))
      warn_of_degrees_without_srid(definition.edges,
                                   column_name(definition.edges, definition.column(Role::kGeometry)));
    build(writer, ordering);
    warn_of_small_components(definition, open_roads(writer));
  }
  // Last, as readers must wait for a new owner, row security or durability.
  if (replaces) align_with_edges(definition);
}

void finish_build(Writer& writer) {
  writer.mark_current();
  if (const std::optional<uint64_t> size = size_that_did_not_fit(writer))
    writer.warn_of_too_little_memory(*size);
}

bool watch(const Definition& definition) {
  const bool lacked_some = !watch_state(definition).intact;
  if (lacked_some) watch_sources(definition);
  for (const Definition& member : with_variants(definition)) {
    for (const Oid table : stored_tables(member.name, AccessShareLock)) watch_storage(member.name, table);
  }
  return lacked_some;
}

void refresh_network(const Definition& definition) {
  if (definition.is_variant()) return refresh_network(require_definition(definition.base_name()));
  create_missing_tables(definition);
  const bool was_unwatched = watch(definition);
  Writer writer(definition);
  if (was_unwatched) writer.require_table_unchanged();
  refresh(writer);
  finish_build(writer);
}

void remove_objects(const std::string& network) {
  for (const std::string& variant : names_of_variants_of(network)) remove_own_objects(variant);
  remove_own_objects(network);
}

void drop_network(const std::string& network, bool if_exists) {
  require_writable_transaction("drop_network");
  bool exists = false;
  for (const std::string_view part : all_parts()) {
    const Oid relation = find_object(network, part, NoLock);
    if (relation == InvalidOid) continue;
    require_owner(relation, concat("network \"", network, "\""));
    exists = true;
  }
  if (exists) {
    const std::vector<std::string> variants = names_of_variants_of(network);
    // A writer that has listed a variant must still find its tables.
    for (const Definition& known : all_definitions_with_variants()) {
      if (known.name == network && (known.is_variant() || !variants.empty())) lock_network(known);
    }
    for (const std::string& variant : variants)
      notice(concat("variant \"", variant, "\" is dropped with it"));
    return remove_objects(network);
  }
  if (!if_exists) throw_no_network(network);
  notice(concat("network \"", network, "\" does not exist, skipping"));
}

}  // namespace roadnet::pg
