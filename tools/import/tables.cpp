#include "import/tables.h"

#include "base/error.h"

namespace roadnet::import {
namespace {

std::string chosen_schema(Connection& connection, const Options& options) {
  if (!options.schema.empty()) return options.schema;
  // An earlier map is replaced where a query would find it.
  std::string schema = connection.value(
      "SELECT coalesce((SELECT nspname FROM pg_namespace n JOIN pg_class c ON relnamespace = n.oid "
      "WHERE c.oid = to_regclass(quote_ident($1))), current_schema())",
      {options.name + "_edges"});
  if (schema.empty()) {
    throw Error(sqlstate::kUndefinedObject, "the search path has no schema for the tables",
                "Name one with --schema.");
  }
  return schema;
}

}  // namespace

std::string network_name(const Options& options, Mode mode) {
  return concat(options.name, "_", name_of(mode));
}

Tables::Tables(Connection& connection, const Options& options)
    : postgis(
          connection.value("SELECT extnamespace::regnamespace FROM pg_extension WHERE extname = 'postgis'")) {
  const std::string schema = chosen_schema(connection, options);
  const auto named = [&](const std::string& name) {
    return connection.value("SELECT format('%I.%I', $1::text, $2::text)", {schema, name});
  };
  edges = named(options.name + "_edges");
  for (const Mode mode : kModes) turns[mode] = named(network_name(options, mode) + "_turns");
}

std::string Tables::existing(Connection& connection) const {
  std::vector<std::string> names(turns.begin(), turns.end());
  names.push_back(edges);
  std::erase_if(names, [&](const std::string& name) { return !connection.has_table(name); });
  return array_of(names);
}

}  // namespace roadnet::import
