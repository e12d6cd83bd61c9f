#include "import/destination.h"

#include "base/error.h"
#include "import/rows.h"

namespace roadnet::import {

Destination::Destination(Connection& connection, const Options& options, Progress& progress)
    : connection_(connection), options_(options), progress_(progress), modes_(options.modes) {
  connection_.run("BEGIN ISOLATION LEVEL READ COMMITTED");
  // The transaction is idle while the file is read.
  connection_.run("SET LOCAL idle_in_transaction_session_timeout = 0");
  require_extension();
  choose_schema();
  edges_ = table_named(options.name + "_edges");
  for (const Mode mode : kModes) turn_tables_[mode] = table_named(network(mode) + "_turns");
  is_replacing_ = exists(edges_);
  if (is_replacing_) {
    take_over_earlier_map();
  } else {
    const std::string geometry = connection_
                                     .run(
                                         "SELECT extnamespace::regnamespace || '.geometry' FROM pg_extension "
                                         "WHERE extname = 'postgis'")
                                     .at(0);
    connection_.run(concat("CREATE TABLE ", edges_, " (", edge_columns(geometry), ")"));
  }
  if (modes_.empty()) modes_.insert(Mode::kCar);
  for (const Mode mode : modes_) {
    if (connection_.finds(
            "SELECT 1 FROM roadnet.networks WHERE name = $1 AND edges IS DISTINCT FROM $2::regclass",
            {network(mode), edges_})) {
      throw Error(sqlstate::kDuplicateObject,
                  concat("there is a network \"", network(mode), "\" on another table"),
                  "Choose another --name, or remove it with roadnet.drop_network.");
    }
  }
}

std::string Destination::network(Mode mode) const { return concat(options_.name, "_", name_of(mode)); }

void Destination::require_extension() {
  if (!connection_.finds("SELECT 1 FROM pg_extension WHERE extname = 'roadnet'")) {
    progress_.step("creating the extension");
    try {
      connection_.run("CREATE EXTENSION roadnet CASCADE");
    } catch (const Error& error) {
      throw Error(error.state(), "the database does not have the extension roadnet",
                  "Install it on the server, and have a superuser run CREATE EXTENSION roadnet CASCADE.",
                  error.what());
    }
  }
  if (!exists("roadnet.network_turns")) {
    throw Error(sqlstate::kNotSupported, "the database's roadnet is too old",
                "Have a superuser run ALTER EXTENSION roadnet UPDATE.");
  }
}

void Destination::choose_schema() {
  // An earlier map is replaced where a query would find it.
  schema_ = !options_.schema.empty()
                ? options_.schema
                : connection_
                      .run(
                          "SELECT coalesce((SELECT nspname FROM pg_namespace n JOIN pg_class c ON "
                          "relnamespace = n.oid "
                          "WHERE c.oid = to_regclass(quote_ident($1))), current_schema())",
                          {options_.name + "_edges"})
                      .at(0);
  if (schema_.empty()) {
    throw Error(sqlstate::kUndefinedObject, "the search path has no schema for the tables",
                "Name one with --schema.");
  }
}

void Destination::take_over_earlier_map() {
  if (!options_.replace) {
    throw Error(sqlstate::kDuplicateObject, concat("the table ", edges_, " exists already"),
                "Pass --replace to swap in this map, or choose another --name.");
  }
  if (!connection_.finds("SELECT 1 FROM pg_attribute WHERE attrelid = $1::regclass AND attname = $2",
                         {edges_, "reverse_" + cost_column(Mode::kFoot)})) {
    throw Error(sqlstate::kWrongObject, concat("the table ", edges_, " was not made by roadnet-import"),
                "Choose another --name.");
  }
  // Holds up writers and other imports, and no reader.
  connection_.run(concat("LOCK TABLE ", edges_, " IN SHARE ROW EXCLUSIVE MODE"));
  for (const Mode mode : kModes) {
    if (exists(turn_tables_[mode])) modes_.insert(mode);
  }
}

std::string Destination::table_named(const std::string& name) {
  return connection_.run("SELECT format('%I.%I', $1::text, $2::text)", {schema_, name}).at(0);
}

bool Destination::exists(const std::string& table) {
  return connection_.finds("SELECT 1 WHERE to_regclass($1) IS NOT NULL", {table});
}

// The networks are built anew afterwards, so their triggers need not follow each row.
template <class Load>
void Destination::refill(const std::string& table, Load load) {
  const auto for_each_trigger = [&](const std::string& action) {
    return connection_.run("SELECT format('ALTER TABLE %s %s TRIGGER %I', tgrelid::regclass, " + action +
                               ", tgname) "
                               "FROM pg_trigger t JOIN pg_proc p ON p.oid = tgfoid "
                               "WHERE tgrelid = $1::regclass AND tgenabled <> 'D' AND pronamespace = "
                               "'roadnet_data'::regnamespace",
                           {table});
  };
  const auto enabling = for_each_trigger(
      "CASE tgenabled WHEN 'A' THEN 'ENABLE ALWAYS' WHEN 'R' THEN 'ENABLE REPLICA' ELSE 'ENABLE' END");
  // The warnings that the networks are out of date would be untrue by the commit.
  connection_.run("SET LOCAL client_min_messages = error");
  for (const std::string& statement : for_each_trigger("'DISABLE'")) connection_.run(statement);
  connection_.run("DELETE FROM " + table);
  load();
  for (const std::string& statement : enabling) connection_.run(statement);
  connection_.run("SET LOCAL client_min_messages TO DEFAULT");
}

void Destination::store_edges(const Map& map) {
  progress_.step("writing " + edges_);
  if (is_replacing_) {
    refill(edges_, [&] { copy_edges(connection_, edges_, map, progress_); });
  } else {
    copy_edges(connection_, edges_, map, progress_);
    progress_.step("indexing " + edges_);
    connection_.run(concat("ALTER TABLE ", edges_, " ADD PRIMARY KEY (id)"));
    for (const char* key : {"(source)", "(target)", "USING gist (geom)"}) {
      connection_.run(concat("CREATE INDEX ON ", edges_, " ", key));
    }
  }
  // The other columns, which take ten times as long, can wait for autovacuum.
  connection_.run(concat("ANALYZE ", edges_, " (id, source, target, geom)"));
}

void Destination::store_turns(Mode mode, const TurnBans& bans) {
  const std::string& table = turn_tables_[mode];
  if (is_replacing_ && exists(table)) {
    refill(table, [&] { copy_turns(connection_, table, bans); });
  } else {
    connection_.run(concat("CREATE TABLE ", table, " (", kTurnColumns, ")"));
    copy_turns(connection_, table, bans);
    connection_.run(concat("CREATE INDEX ON ", table, " USING gin (path)"));
  }
  // Turns make a network several times dearer, but they also keep a car from turning round in the street.
  needs_turns_[mode] = mode == Mode::kCar || !bans.paths.empty();
}

void Destination::build_networks() {
  std::vector<std::string> others =
      connection_.run("SELECT name FROM roadnet.networks WHERE edges = $1::regclass", {edges_});
  for (const Mode mode : modes_) {
    const bool is_as_needed =
        std::ranges::count(others, network(mode)) > 0 &&
        (!needs_turns_[mode] ||
         connection_.finds("SELECT 1 FROM roadnet.network_turns WHERE network = $1 AND turns IS NOT NULL",
                           {network(mode)}));
    if (is_as_needed) continue;
    std::erase(others, network(mode));
    build_network(mode);
  }
  for (const std::string& name : others) {
    progress_.step("rebuilding the network " + name);
    connection_.run("SELECT roadnet.refresh($1)", {name});
  }
}

void Destination::build_network(Mode mode) {
  progress_.step("building the network " + network(mode));
  std::string call =
      "SELECT roadnet.create_network(network => $1, edges => $2, cost_column => $3, geom_column => 'geom', "
      "replace => true";
  if (needs_turns_[mode]) {
    call += ", turns => " + connection_.quoted_text(turn_tables_[mode]);
    if (mode == Mode::kFoot) call += ", u_turn_cost => 0";
  }
  connection_.run(call + ")", {network(mode), edges_, cost_column(mode)});
}

}  // namespace roadnet::import
