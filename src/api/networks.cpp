#include "api/entry.h"
#include "index/table.h"
#include "network/building.h"
#include "pg/network/lifecycle.h"
#include "pg/network/writer.h"

namespace roadnet::api {

ROADNET_FUNCTION(create_network) {
  require_right_to_first_declaration(arguments.info()->flinfo->fn_oid);
  pg::Definition definition;
  definition.name = arguments.network();
  definition.edges = DatumGetObjectId(arguments.required(1, "edges"));
  const pg::NamedColumns named{arguments.text(2), arguments.text(3), arguments.text(4), arguments.text(5),
                               arguments.text(6), std::nullopt,      std::nullopt,      arguments.text(7)};
  definition.directed = arguments.boolean(8, true);
  definition.closed_from = arguments.non_negative(9, "closed_from", kInfinity);
  definition.maintenance = arguments.option<Maintenance>(10, "maintenance");
  if (!arguments.is_null(12)) definition.turns = DatumGetObjectId(arguments.datum(12));
  if (!arguments.is_null(12) && definition.turns == InvalidOid)
    throw Error(sqlstate::kUndefinedObject, "there is no table with OID 0", "Give turns a table, or NULL.");
  if (!arguments.is_null(13)) definition.u_turn_cost = std::abs(arguments.non_negative(13, "u_turn_cost", 0));
  pg::create_network(definition, named, arguments.option<Ordering>(11, "hierarchy"),
                     arguments.boolean(14, false));
  return kVoid;
}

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
  if (ordering == Ordering::kHod)
    require_nothing_built_on(writer, kHierarchyIndex, "its hierarchy in separator order");
  build_graph(writer, ordering);
  rebuild_stale_indexes(writer);
  pg::finish_build(writer);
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
  require_nothing_built_on(writer, index, concat("its ", index));
  for (const IndexType* type : index_types()) {
    if (type->name() == index) type->before_drop(writer, writer.servers());
  }
  writer.drop_index(index);
  return kVoid;
}

}  // namespace roadnet::api
