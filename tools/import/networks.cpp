#include "import/networks.h"

#include "base/error.h"
#include "import/rows.h"

namespace roadnet::import {
namespace {

// The tables $1, and what shows their rows at once: views, the functions that those call, and parent tables.
constexpr const char* kWithReaders = R"(
    WITH RECURSIVE link (class, oid, reader_class, reader) AS (
      SELECT refclassid, refobjid, 'pg_class'::regclass::oid, ev_class
      FROM pg_depend JOIN pg_rewrite r ON (classid, objid) = (r.tableoid, r.oid) JOIN pg_class c ON c.oid = ev_class
      WHERE relkind = 'v'
      UNION ALL SELECT refclassid, refobjid, classid, objid FROM pg_depend WHERE classid = 'pg_proc'::regclass
      UNION ALL SELECT 'pg_class'::regclass, inhrelid, 'pg_class'::regclass, inhparent FROM pg_inherits
    ), reached (class, oid) AS (
      SELECT 'pg_class'::regclass::oid, unnest($1::regclass[])::oid
      UNION SELECT reader_class, reader FROM reached JOIN link USING (class, oid)
    ), reader AS (SELECT c.* FROM reached JOIN pg_class c ON (c.tableoid, c.oid) = (class, reached.oid)) )";

}  // namespace

void Networks::require_name_free(Mode mode) {
  const std::string name = network_name(options_, mode);
  if (connection_.finds(
          "SELECT 1 FROM roadnet.networks WHERE name = $1 AND edges IS DISTINCT FROM $2::regclass",
          {name, tables_.edges})) {
    throw Error(sqlstate::kDuplicateObject, concat("there is a network \"", name, "\" on another table"),
                "Choose another --name, or remove it with roadnet.drop_network.");
  }
}

std::string Networks::build(const std::map<Mode, bool>& needs_turns) {
  std::vector<std::string> to_refresh = connection_.run(
      concat(kWithReaders,
             "SELECT name FROM roadnet.networks LEFT JOIN roadnet.network_turns ON network = name "
             "JOIN pg_class c ON c.oid = edges WHERE pg_has_role(relowner, 'USAGE') "
             "AND EXISTS (SELECT FROM reader WHERE oid IN (edges, turns)) "
             "AND name NOT IN (SELECT name FROM roadnet.variants) ORDER BY 1"),
      {tables_.existing(connection_)});
  std::set<std::string> all(to_refresh.begin(), to_refresh.end());
  for (const auto& entry : needs_turns) all.insert(network_name(options_, entry.first));
  progress_.expect_networks(all.size());
  for (const auto& [mode, with_turns] : needs_turns) {
    const std::string name = network_name(options_, mode);
    const bool is_as_needed =
        std::ranges::count(to_refresh, name) > 0 &&
        (!with_turns ||
         connection_.finds("SELECT 1 FROM roadnet.network_turns WHERE network = $1 AND turns IS NOT NULL",
                           {name}));
    if (is_as_needed) continue;
    std::erase(to_refresh, name);
    create(mode, with_turns);
  }
  for (const std::string& name : to_refresh) refresh(name);
  note_those_of_other_roles();
  return notes_;
}

// One that is there already only gains its turns, and keeps what its user chose.
void Networks::create(Mode mode, bool with_turns) {
  const std::string name = network_name(options_, mode);
  progress_.step("building the network " + name, share::kNetwork);
  connection_.take_warnings();
  connection_.run(R"(
      SELECT roadnet.create_network(network => $1, edges => $2::regclass, id_column => id_column,
        source_column => source_column, target_column => target_column, cost_column => coalesce(cost_column, $3),
        reverse_cost_column => reverse_cost_column, geom_column => coalesce(geom_column, 'geom'),
        directed => coalesce(directed, true), closed_from => closed_from,
        maintenance => coalesce(maintenance, 'immediate'), turns => nullif($4, '')::regclass,
        u_turn_cost => coalesce(u_turn_cost, nullif($5, '')::float8), replace => true,
        options => coalesce(options, jsonb_build_object('cost_step', $6::float8)))
      FROM (SELECT) AS always LEFT JOIN roadnet.networks ON name = $1::text
        LEFT JOIN roadnet.network_turns AS t ON t.network = name
        LEFT JOIN roadnet.network_options AS o ON o.network = name)",
                  {name, tables_.edges, cost_column(mode), with_turns ? tables_.turns[mode] : "",
                   with_turns && mode == Mode::kFoot ? "0" : "", concat(kCostStep)});
  note_slow_order(name);
}

void Networks::refresh(const std::string& name) {
  progress_.step("rebuilding the network " + name, share::kNetwork);
  connection_.take_warnings();
  connection_.run("SELECT roadnet.refresh($1)", {name});
  note_slow_order(name);
}

void Networks::note_slow_order(const std::string& name) {
  if (!connection_.finds(
          "SELECT 1 FROM roadnet.indexes WHERE network = $1 AND options ->> 'ordering' = 'hod'", {name}))
    return;
  std::string cause;
  std::string remedy = concat("For the separator order, run SELECT roadnet.build_hierarchy(",
                              connection_.quoted_text(name), ", 'separator');");
  // Only the server knows how much memory would do.
  for (const Warning& warning : connection_.take_warnings()) {
    if (warning.hint.find("roadnet.build_memory") == std::string::npos) continue;
    cause = ", for want of memory";
    remedy = warning.hint;
  }
  notes_ += concat("\n", name, " has its index in the slower hod order", cause, ".\n",
                   "  On roads its queries take many times as long, and it cannot have labels.\n",
                   "  It does not follow writes: after one, queries are slower still until a refresh.\n  ",
                   remedy, "\n");
}

// This role may not even see them in roadnet.networks, but each is defined by a view.
void Networks::note_those_of_other_roles() {
  for (const Row& network :
       connection_.rows(concat(kWithReaders,
                               "SELECT regexp_replace(relname, '_edges$', ''), relowner::regrole FROM reader "
                               "WHERE relnamespace = 'roadnet_data'::regnamespace AND NOT "
                               "pg_has_role(relowner, 'USAGE') ORDER BY 1"),
                        {tables_.existing(connection_)})) {
    const Warning warning{.message = concat("the network \"", network[0], "\" still has the earlier map"),
                          .hint = concat("Its owner, ", network[1], ", must call roadnet.refresh.")};
    show(warning);
    notes_ += concat("\n", network[0], " still has the earlier map.\n  ", warning.hint, "\n");
  }
}

}  // namespace roadnet::import
