#include "api/entry.h"
#include "network/building.h"
#include "network/distribution.h"
#include "pg/lifecycle.h"
#include "pg/writer.h"

namespace roadnet::api {
namespace {

void require_no_labels(const pg::Writer& writer, const char* needed) {
  if (pg::find_object(writer.name(), word_for(IndexKind::kLabels), NoLock) == InvalidOid) return;
  throw Error(sqlstate::kHasDependants, concat("the labels of network \"", writer.name(), "\" need ", needed),
              "Drop the index 'labels' first.");
}

}  // namespace

ROADNET_FUNCTION(create_network) {
  pg::Definition definition;
  definition.name = arguments.network();
  definition.edges = DatumGetObjectId(arguments.required(1, "edges"));
  const pg::NamedColumns named{arguments.text(2), arguments.text(3), arguments.text(4), arguments.text(5),
                               arguments.text(6), std::nullopt,      std::nullopt,      arguments.text(7)};
  definition.directed = arguments.boolean(8, true);
  definition.closed_from = arguments.non_negative(9, "closed_from", kInfinity);
  definition.maintenance = arguments.option<Maintenance>(10, "maintenance");
  pg::create_network(definition, named, arguments.option<Ordering>(11, "hierarchy"));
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
  if (ordering == Ordering::kHod) require_no_labels(writer, "its hierarchy in separator order");
  build_graph(writer, ordering);
  rebuild_stale_indexes(writer);
  writer.mark_current();
  return kVoid;
}

ROADNET_FUNCTION(drop_index) {
  arguments.required(1, "index");
  const auto kind = arguments.option<IndexKind>(1, "index");
  pg::Writer writer(pg::definition_to_change(std::string(arguments.network()), "drop_index"));
  if (pg::find_object(writer.name(), word_for(kind), NoLock) == InvalidOid) {
    throw Error(sqlstate::kUndefinedObject,
                concat("network \"", writer.name(), "\" has no index \"", word_for(kind), "\""),
                "The view roadnet.indexes lists the indexes.");
  }
  if (kind == IndexKind::kHierarchy) require_no_labels(writer, "its hierarchy");
  if (kind == IndexKind::kHiti) release_before_drop(writer, writer.servers());
  writer.drop_index(kind);
  return kVoid;
}

}  // namespace roadnet::api
