#include "import/earlier_map.h"

#include "base/error.h"
#include "import/losses.h"
#include "import/own_columns.h"

namespace roadnet::import {
namespace {

constexpr const char* kNetworkTriggers =
    "pg_trigger WHERE tgfoid IN (SELECT oid FROM pg_proc WHERE pronamespace = 'roadnet_data'::regnamespace)";

}  // namespace

EarlierMap::EarlierMap(Connection& connection, const Options& options, const Tables& tables,
                       Progress& progress)
    : connection_(connection),
      options_(options),
      tables_(tables),
      progress_(progress),
      modes_(options.modes) {
  if (!options_.replace) {
    throw Error(sqlstate::kDuplicateObject, concat("the table ", tables_.edges, " exists already"),
                "Pass --replace to swap in this map, or choose another --name.");
  }
  if (!connection_.finds("SELECT 1 FROM pg_attribute WHERE attrelid = $1::regclass AND attname = $2",
                         {tables_.edges, "reverse_" + cost_column(Mode::kFoot)})) {
    throw Error(sqlstate::kWrongObject,
                concat("the table ", tables_.edges, " was not made by roadnet-import"),
                "Choose another --name.");
  }
  require_owner(tables_.edges);
  give_replica_identities();
  lock();
  add_replacement(tables_.edges, edge_columns(tables_.postgis), {"id", "source", "target"});
  for (const Mode mode : kModes) take_over(mode);
}

void EarlierMap::require_owner(const std::string& table) {
  const std::vector<std::string> owner = connection_.run(
      "SELECT relowner::regrole FROM pg_class WHERE oid = $1::regclass AND NOT pg_has_role(relowner, "
      "'USAGE')",
      {table});
  if (owner.empty()) return;
  throw Error(
      sqlstate::kNoPrivilege, concat("the table ", table, " belongs to the role ", owner[0]),
      "Import as that role or as a superuser, or have the table handed over by ALTER TABLE with OWNER TO.");
}

// A published table needs one to lose a row, and 0.2.0 gave its turn tables none. This locks readers out, so
// it is committed at once.
void EarlierMap::give_replica_identities() {
  for (const std::string& table : connection_.run(R"(
      SELECT DISTINCT c.oid::regclass FROM pg_class c JOIN pg_namespace n ON n.oid = relnamespace
        JOIN pg_publication_tables ON (schemaname, tablename) = (nspname, relname) JOIN pg_publication USING (pubname)
      WHERE c.oid = ANY ($1::regclass[]) AND (pubupdate OR pubdelete) AND pg_has_role(relowner, 'USAGE')
        AND relreplident = 'd' AND pg_get_replica_identity_index(c.oid) IS NULL)",
                                                  {tables_.existing(connection_)})) {
    progress_.step("giving " + table + " a replica identity");
    connection_.run(concat("ALTER TABLE ", table, " REPLICA IDENTITY FULL"));
    connection_.run("COMMIT");
    connection_.begin();
  }
}

// Takes the map's tables, and any other whose writers hold one of their networks. Writers take them in any
// order, so no lock is held while another is waited for. The mode also keeps out new references to an edge.
void EarlierMap::lock() {
  const auto locking = [](const std::string& table) {
    return concat("LOCK TABLE ", table, " IN EXCLUSIVE MODE");
  };
  connection_.run("SAVEPOINT unlocked");
  for (std::string awaited = tables_.edges;; connection_.run("ROLLBACK TO unlocked")) {
    connection_.run(locking(awaited));
    const std::vector<std::string> tables = connection_.run(
        concat(
            "SELECT oid::regclass FROM pg_class WHERE has_table_privilege(oid, 'UPDATE, DELETE, TRUNCATE') "
            "AND has_schema_privilege(relnamespace, 'USAGE') AND (oid = ANY ($1::regclass[]) OR oid IN "
            "(SELECT tgrelid FROM ",
            kNetworkTriggers, " AND tgargs IN (SELECT tgargs FROM ", kNetworkTriggers,
            " AND tgrelid = ANY ($1::regclass[]))))"),
        {tables_.existing(connection_)});
    const auto busy = std::ranges::find_if(
        tables, [&](const std::string& table) { return !connection_.try_lock(locking(table) + " NOWAIT"); });
    if (busy == tables.end()) break;
    awaited = *busy;
  }
  connection_.run("RELEASE unlocked");
}

void EarlierMap::take_over(Mode mode) {
  const std::string& turns = tables_.turns[mode];
  const bool has_turns = connection_.has_table(turns);
  const bool has_network =
      connection_.finds("SELECT 1 FROM roadnet.networks WHERE edges = $1::regclass AND cost_column = $2",
                        {tables_.edges, cost_column(mode)});
  // A table of that name is the user's own if the edges have no costs for the mode.
  const bool had_mode =
      has_network ||
      (has_turns && connection_.finds(concat("SELECT 1 FROM ", tables_.edges,
                                             " HAVING count(*) = 0 OR count(", cost_column(mode), ") > 0")));
  if (had_mode) modes_.insert(mode);
  if (!modes_.contains(mode)) return;
  if (!has_turns) {
    const std::vector<std::string> other =
        connection_.run("SELECT turns FROM roadnet.network_turns WHERE network = $1 AND turns IS NOT NULL",
                        {network_name(options_, mode)});
    if (other.empty()) return;
    throw Error(sqlstate::kWrongState,
                concat("the network \"", network_name(options_, mode), "\" has its turns in ", other[0],
                       ", and there is no ", turns),
                "Give the turn table its name again, or remove the network with roadnet.drop_network.");
  }
  if (!had_mode) {
    throw Error(sqlstate::kWrongObject, concat("the table ", turns, " was not made by roadnet-import"),
                "Rename it, or leave out that profile.");
  }
  require_owner(turns);
  add_replacement(turns, turn_columns(), {"path"});
}

void EarlierMap::add_replacement(const std::string& table, const std::vector<Column>& columns,
                                 std::vector<std::string> key) {
  replacements_.emplace_back(connection_, table, columns, std::move(key));
  claim_columns(connection_, table, columns, options_.allow_loss);
}

std::optional<std::string> EarlierMap::incoming_turns(Mode mode) const {
  const auto found = std::ranges::find(replacements_, tables_.turns[mode], &Replacement::table);
  return found == replacements_.end() ? std::nullopt : std::optional(found->incoming());
}

std::string EarlierMap::replace_with(const Map& map) {
  progress_.step("comparing with the earlier map", share::kIndexing);
  for (Replacement& replacement : replacements_) replacement.compare();
  if (!options_.allow_loss) require_most_of_map(connection_, map, tables_.postgis, replacements_);
  if (!options_.cascade) {
    for (const Replacement& replacement : replacements_) require_no_references_lost(connection_, replacement);
  }
  std::string lines = summary();
  progress_.step("writing the differences");
  write();
  if (!options_.cascade) require_no_rows_changed_elsewhere(connection_, tables_.existing(connection_));
  return lines;
}

std::string EarlierMap::summary() {
  const Differences& edges = replacements_.front().differences();
  std::string lines = concat("  against the earlier map: ", edges.added, " edges added, ", edges.changed,
                             " changed, ", edges.removed, " removed\n");
  for (const Replacement& replacement : replacements_) {
    const int64_t own = connection_.number(
        concat("SELECT count(*) FROM ", replacement.table(), " WHERE ",
               replacement.table() == tables_.edges
                   ? "osm_id IS NULL"
                   : "cost IS NOT NULL OR coalesce(reason::text, '') !~ '^(no_|only_|barrier$)'"));
    if (own > 0)
      lines += concat("  rows that you had added to ", replacement.table(), ", now removed: ", own, "\n");
  }
  return lines;
}

// The networks are refreshed afterwards, so their triggers need not follow each statement.
void EarlierMap::write() {
  std::vector<std::string> tables;
  for (const Replacement& replacement : replacements_) {
    if (replacement.differences() != Differences{}) tables.push_back(replacement.table());
  }
  const std::vector<Row> switches = connection_.rows(
      concat("SELECT format('ALTER TABLE %s ', tgrelid::regclass), format(' TRIGGER %I', tgname), "
             "CASE tgenabled WHEN 'A' THEN 'ENABLE ALWAYS' WHEN 'R' THEN 'ENABLE REPLICA' ELSE 'ENABLE' END "
             "FROM ",
             kNetworkTriggers, " AND tgenabled <> 'D' AND tgrelid = ANY ($1::regclass[])"),
      {array_of(tables)});
  const auto switch_triggers = [&](bool is_on) {
    // The warnings that the networks are out of date would be untrue by the commit.
    connection_.run("SET LOCAL client_min_messages = error");
    for (const Row& parts : switches) connection_.run(parts[0] + (is_on ? parts[2] : "DISABLE") + parts[1]);
    connection_.show_notices();
  };
  switch_triggers(false);
  for (Replacement& replacement : replacements_) replacement.write();
  // A table cannot be altered while checks on it are put off.
  connection_.run("SET CONSTRAINTS ALL IMMEDIATE");
  for (Replacement& replacement : replacements_) replacement.finish();
  switch_triggers(true);
}

}  // namespace roadnet::import
