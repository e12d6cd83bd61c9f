#include "import/losses.h"

#include <osmium/osm/box.hpp>

#include "base/error.h"
#include "import/summary.h"

namespace roadnet::import {
namespace {

// With fewer, a map could really come to have no restriction.
constexpr int64_t kManyRules = 100;

[[noreturn]] void throw_loss(const std::string& detail) {
  throw Error(sqlstate::kWrongState, "the file would lose most of the map that it replaces",
              "Is it the right file, and complete? If this is meant, pass --allow-loss.", detail);
}

void require_half(int64_t before, uint64_t after, const std::string& what) {
  if (2 * after < static_cast<uint64_t>(before))
    throw_loss(concat("The map has ", before, " ", what, ", and the file ", after, "."));
}

// With about a kilometre to spare.
std::string envelope_of(const Map& map, const std::string& postgis) {
  constexpr double kMargin = 0.01;
  osmium::Box box;
  for (const osmium::Location location : map.locations) box.extend(location);
  return concat(postgis, ".ST_MakeEnvelope(", box.left() - kMargin, ", ", box.bottom() - kMargin, ", ",
                box.right() + kMargin, ", ", box.top() + kMargin, ", 4326)");
}

struct ForeignKey {
  std::string name;
  std::string table;
  std::string match;  // of a row `referring` with the row `present`
  bool is_readable;
  bool only_checks;
  std::vector<std::string> columns_referred_to;
};

std::vector<ForeignKey> keys_to(Connection& connection, const std::string& table) {
  std::vector<ForeignKey> keys;
  for (const Row& row : connection.rows(R"(
      SELECT quote_ident(conname), conrelid::regclass,
        string_agg(format('referring.%I = present.%I', own.attname, theirs.attname), ' AND '),
        bool_and(has_column_privilege(conrelid, own.attnum, 'SELECT') AND has_schema_privilege(relnamespace, 'USAGE')
                 AND NOT row_security_active(conrelid)),
        bool_and(confdeltype IN ('a', 'r') AND confupdtype IN ('a', 'r')), key.oid
      FROM pg_constraint key JOIN pg_class c ON c.oid = conrelid, unnest(conkey, confkey) pair (own, theirs),
        pg_attribute own, pg_attribute theirs
      WHERE confrelid = $1::regclass AND conparentid = 0 AND (own.attrelid, own.attnum) = (conrelid, pair.own)
        AND (theirs.attrelid, theirs.attnum) = (confrelid, pair.theirs)
      GROUP BY key.oid, conname, conrelid ORDER BY conname)",
                                        {table})) {
    keys.push_back({row[0], row[1], row[2], row[3] == "t", row[4] == "t",
                    connection.run("SELECT attname FROM pg_constraint key JOIN pg_attribute "
                                   "ON attrelid = confrelid AND attnum = ANY (confkey) WHERE key.oid = $1",
                                   {row[5]})});
  }
  return keys;
}

}  // namespace

void require_nodes(const Map& map, const std::string& path, bool is_loss_allowed) {
  const auto lacking =
      std::ranges::count_if(map.ways, [](const Way& way) { return way.is_cut && way.edge_count == 0; });
  if (2 * lacking <= std::ssize(map.ways) || (is_loss_allowed && !map.edges.empty())) return;
  throw Error(sqlstate::kInvalidParameter,
              concat(path, " lacks the nodes of ", lacking, " of its ", map.ways.size(), " roads"),
              concat("Export the ways with their nodes; in Overpass, end with \"(._;>;); out;\".",
                     map.edges.empty() ? "" : " To import the other roads, pass --allow-loss."));
}

void require_most_of_map(Connection& connection, const Map& map, const std::string& postgis,
                         std::span<const Replacement> replacements) {
  const Replacement& edges = replacements.front();
  const std::string count = concat("SELECT count(*) FROM ", edges.table(), " present");
  const int64_t all = connection.number(count);
  require_half(all, map.edges.size(), "edges");
  for (const Profile& profile : map.profiles) {
    const std::string cost = cost_column(profile.mode());
    require_half(
        connection.number(concat(count, " WHERE ", cost, "::float8 >= 0 OR reverse_", cost, "::float8 >= 0")),
        count_open_edges(map, profile.mode()), concat("edges for the profile ", name_of(profile.mode())));
  }
  if (2 * edges.differences().removed > all) {
    const int64_t outside =
        connection.number(concat(count, " WHERE ", edges.is_lost(), " AND NOT geom::", postgis,
                                 ".geometry OPERATOR(", postgis, ".&&) ", envelope_of(map, postgis)));
    if (2 * outside > all)
      throw_loss(concat("Of the map's ", all, " edges, ", outside, " lie outside the file's area."));
  }
  // Relations come last in a file, so they are what a filter or a broken download leaves out.
  if (!map.restrictions.empty()) return;
  for (const Replacement& turns : replacements.subspan(1)) {
    if (connection.number(concat("SELECT count(*) FROM ", turns.table(),
                                 " WHERE reason::text ~ '^(no|only)_'")) >= kManyRules)
      throw_loss("The map has many turn restrictions, and the file has none.");
  }
}

void require_no_references_lost(Connection& connection, const Replacement& replacement) {
  for (const ForeignKey& key : keys_to(connection, replacement.table())) {
    const std::string lost =
        concat(replacement.table(), " present WHERE ", replacement.is_lost(key.columns_referred_to));
    if (key.is_readable) {
      const Row found = connection.row(
          concat("SELECT count(*), min(ROW(",
                 joined(key.columns_referred_to, ", ",
                        [&](const std::string& name) { return "present." + connection.quoted_name(name); }),
                 ")::text) FROM ", key.table, " referring, ", lost, " AND ", key.match));
      if (found[0] == "0") continue;
      throw Error(sqlstate::kHasDependants,
                  concat("rows of ", key.table, " refer to rows of ", replacement.table(),
                         " that the new map lacks or changes"),
                  concat("Change or remove them first.",
                         key.only_checks ? "" : " Or pass --cascade, to let the key do as it was declared."),
                  concat("The foreign key ", key.name, " has ", found[0], " such rows, for example with ",
                         found[1], ". An edge is gone if its way is, or if it has other ends."));
    }
    if (!key.only_checks && connection.finds(concat("SELECT 1 FROM ", lost, " LIMIT 1"))) {
      throw Error(sqlstate::kNoPrivilege,
                  concat("the foreign key ", key.name, " may delete or change rows of ", key.table,
                         ", which this role cannot read in full"),
                  "Import as a role that can. Or pass --cascade, to let the key do as it was declared.");
    }
  }
}

// What a trigger will do cannot be told beforehand, but the server counts what it did. A TRUNCATE is not
// counted, and shows by its lock.
void require_no_rows_changed_elsewhere(Connection& connection, const std::string& own_tables) {
  const std::vector<std::string> deeds = connection.run(R"(
      WITH RECURSIVE own (oid) AS (
        SELECT unnest($1::regclass[])::oid UNION SELECT inhrelid FROM pg_inherits JOIN own ON inhparent = own.oid),
      other AS (SELECT * FROM pg_stat_xact_user_tables
                WHERE schemaname !~ '^(roadnet_data$|pg_temp_)' AND relid NOT IN (TABLE own))
      SELECT format('would delete %s rows of %s', n_tup_del - n_tup_ins, relid::regclass)
      FROM other WHERE n_tup_del > n_tup_ins
      UNION ALL SELECT format('would change %s rows of %s', n_tup_upd, relid::regclass) FROM other WHERE n_tup_upd > 0
      UNION ALL SELECT format('would empty or alter %s', relid::regclass)
      FROM other JOIN pg_locks ON relation = relid JOIN pg_class c ON c.oid = relid
      WHERE pid = pg_backend_pid() AND mode = 'AccessExclusiveLock' AND relkind = 'r'
      UNION ALL SELECT format('of %s may change other tables, which cannot be seen with track_counts off', c.oid::regclass)
      FROM own JOIN pg_class c USING (oid)
      WHERE NOT current_setting('track_counts')::boolean AND (relhasrules OR EXISTS (
        SELECT FROM pg_trigger JOIN pg_proc p ON p.oid = tgfoid
        WHERE tgrelid = c.oid AND NOT tgisinternal AND tgenabled <> 'D' AND pronamespace <> 'roadnet_data'::regnamespace)))",
                                                        {own_tables});
  if (deeds.empty()) return;
  throw Error(sqlstate::kHasDependants, "a trigger or rule " + deeds[0], "If this is meant, pass --cascade.");
}

}  // namespace roadnet::import
