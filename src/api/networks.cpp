#include "api/entry.h"
#include "api/network_options.h"
#include "index/table.h"
#include "network/building.h"
#include "pg/network/lifecycle.h"
#include "pg/network/writer.h"

namespace roadnet::api {

namespace {

// Options take the place of id_column, which then comes last.
Datum create_network(const pg::Arguments& arguments, bool has_options) {
  require_right_to_first_declaration(arguments.info()->flinfo->fn_oid);
  pg::Definition definition;
  definition.name = arguments.network();
  definition.edges = DatumGetObjectId(arguments.required(1, "edges"));
  pg::NamedColumns named;
  int place = 3;
  for (const pg::Role role :
       {pg::Role::kSource, pg::Role::kTarget, pg::Role::kCost, pg::Role::kReverseCost, pg::Role::kGeometry})
    named.at(static_cast<size_t>(role)) = arguments.text(place++);
  enum { kDirected, kClosedFrom, kMaintenance, kHierarchy, kTurns, kUTurnCost, kReplace, kIdColumn };
  named.at(static_cast<size_t>(pg::Role::kId)) = arguments.text(has_options ? place + kIdColumn : 2);
  if (has_options && !arguments.is_null(2)) read_network_options(arguments.datum(2), definition, named);
  definition.directed = arguments.boolean(place + kDirected, true);
  definition.closed_from = arguments.non_negative(place + kClosedFrom, "closed_from", kInfinity);
  definition.maintenance = arguments.option<Maintenance>(place + kMaintenance, "maintenance");
  if (!arguments.is_null(place + kTurns)) {
    definition.turns = DatumGetObjectId(arguments.datum(place + kTurns));
    if (definition.turns == InvalidOid)
      throw Error(sqlstate::kUndefinedObject, "there is no table with OID 0", "Give turns a table, or NULL.");
  }
  if (!arguments.is_null(place + kUTurnCost))
    definition.u_turn_cost = std::abs(arguments.non_negative(place + kUTurnCost, "u_turn_cost", 0));
  pg::create_network(definition, named, arguments.option<Ordering>(place + kHierarchy, "hierarchy"),
                     arguments.boolean(place + kReplace, false));
  return kVoid;
}

}  // namespace

ROADNET_FUNCTION(create_network) { return create_network(arguments, false); }
ROADNET_FUNCTION(create_network_with_options) { return create_network(arguments, true); }

ROADNET_FUNCTION(refresh) {
  pg::refresh_network(pg::definition_to_change(std::string(arguments.network()), "refresh"));
  return kVoid;
}

ROADNET_FUNCTION(drop_network) {
  pg::drop_network(std::string(arguments.network()), arguments.boolean(1, false));
  return kVoid;
}

ROADNET_FUNCTION(build_hierarchy) {
  const std::span<const char* const> orderings = Words<Ordering>::kAll;
  const auto ordering = Ordering(
      choose_word("ordering", arguments.text(1).value_or("auto"), orderings.first(orderings.size() - 1)));
  pg::Writer writer(pg::definition_to_change(std::string(arguments.network()), "build_hierarchy"));
  for (pg::Writer* member : writer.family()) {
    if (ordering == Ordering::kHod)
      require_nothing_built_on(*member, kHierarchyIndex, "its hierarchy in separator order");
  }
  build_graph(writer.base(), ordering);
  rebuild_stale_indexes(writer);
  pg::finish_build(writer.base());
  return kVoid;
}

ROADNET_FUNCTION(drop_index) {
  arguments.required(1, "index");
  const IndexName index = parse_index_name(arguments.text(1).value_or(""));
  pg::Writer writer(pg::definition_to_change(std::string(arguments.network()), "drop_index"));
  if (pg::find_object(writer.name(), index, NoLock) == InvalidOid) {
    throw Error(sqlstate::kUndefinedObject,
                concat("network \"", writer.name(), "\" has no index \"", index, "\""),
                "The view roadnet.indexes lists the indexes.");
  }
  if (index == kHierarchyIndex && writer.is_variant()) {
    throw Error(sqlstate::kWrongObject,
                concat("variant \"", writer.name(), "\" shares the hierarchy of its base"),
                call_text("drop_index", writer.base().name(), ", 'hierarchy'"));
  }
  require_nothing_built_on(writer, index, concat("its ", index));
  for (WritableNetwork* variant : writer.variants()) {
    if (index != kHierarchyIndex || variant->index(index) == nullptr) continue;
    require_nothing_built_on(*variant, index, concat("its ", index));
    variant->drop_index(index);
  }
  for (const IndexType* type : index_types()) {
    if (type->name() == index) type->before_drop(writer, writer.servers());
  }
  writer.drop_index(index);
  return kVoid;
}

}  // namespace roadnet::api
