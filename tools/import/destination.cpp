#include "import/destination.h"

#include "base/error.h"
#include "import/edge_ids.h"
#include "import/summary.h"

namespace roadnet::import {
namespace {

void require_extension(Connection& connection, Progress& progress) {
  if (!connection.finds("SELECT 1 FROM pg_extension WHERE extname = 'roadnet'")) {
    progress.step("creating the extension");
    try {
      connection.run("CREATE EXTENSION roadnet CASCADE");
    } catch (const Error& error) {
      throw Error(error.state(), "the database does not have the extension roadnet",
                  "Install it on the server, and have a superuser run CREATE EXTENSION roadnet CASCADE.",
                  error.what());
    }
  }
  if (!connection.has_table("roadnet.variants")) {
    throw Error(sqlstate::kNotSupported, "the database's roadnet is too old",
                "Have a superuser run ALTER EXTENSION roadnet UPDATE.");
  }
}

Tables begin_import(Connection& connection, const Options& options, Progress& progress) {
  connection.begin();
  require_extension(connection, progress);
  return {connection, options};
}

}  // namespace

Destination::Destination(Connection& connection, const Options& options, Progress& progress)
    : connection_(connection),
      options_(options),
      progress_(progress),
      tables_(begin_import(connection, options, progress)),
      networks_(connection, options, tables_, progress),
      modes_(options.modes) {
  if (connection_.has_table(tables_.edges)) {
    modes_ = earlier_.emplace(connection_, options_, tables_, progress_).modes();
  } else {
    // With room in its page for a row's new version, a change of costs leaves the table's indexes alone.
    connection_.run(concat("CREATE TABLE ", tables_.edges, " (",
                           definitions_of(edge_columns(tables_.postgis)), ") WITH (fillfactor = 85)"));
  }
  if (modes_.empty()) modes_.insert(Mode::kCar);
  for (const Mode mode : modes_) networks_.require_name_free(mode);
  progress_.expect_networks(modes_.size());
}

// Half of what is usual, so that no import is refused that might fit.
void Destination::require_room(const Map& map) {
  constexpr uint64_t kRowBytes = 380;
  constexpr uint64_t kBytesWithTurns = 450;
  constexpr uint64_t kBytesWithoutTurns = 150;
  uint64_t usual = map.edges.size() * kRowBytes;
  for (const Mode mode : modes_)
    usual += count_open_edges(map, mode) * (mode == Mode::kCar ? kBytesWithTurns : kBytesWithoutTurns);
  const auto free = static_cast<uint64_t>(connection_.number("SELECT roadnet_data.free_space()"));
  if (free >= usual / 2) return;
  throw Error(
      sqlstate::kNoResources, "the server's disk is too small for this map",
      "Make room, set default_tablespace, or cut the file with osmium extract.",
      concat("It needs about ", (usual >> 20) + 1, " MB beside the log, and ", free >> 20, " MB are free."));
}

void Destination::choose_edge_ids(Map& map) {
  earlier_ ? inherit_edge_ids(connection_, tables_.edges, tables_.postgis, map) : number_edges(map);
}

void Destination::store_turns(const Map& map, Mode mode, const TurnBans& bans) {
  const std::string& table = tables_.turns[mode];
  const std::optional<std::string> incoming = earlier_ ? earlier_->incoming_turns(mode) : std::nullopt;
  if (incoming) {
    copy_turns(connection_, *incoming, map, bans);
  } else {
    connection_.run(concat("CREATE TABLE ", table, " (", definitions_of(turn_columns()), ")"));
    // It has no key, as its user may add a path twice, and could not otherwise lose a row once published.
    connection_.run(concat("ALTER TABLE ", table, " REPLICA IDENTITY FULL"));
    copy_turns(connection_, table, map, bans);
    connection_.run(concat("CREATE INDEX ON ", table, " USING gin (path)"));
  }
  // Turns make a network several times dearer, but they also keep a car from turning round in the street.
  needs_turns_[mode] = mode == Mode::kCar || !bans.paths.empty();
  const bool gains_turns =
      needs_turns_[mode] &&
      !connection_.finds("SELECT 1 FROM roadnet.network_turns WHERE network = $1 AND turns IS NOT NULL",
                         {network_name(options_, mode)});
  if (earlier_ && (!incoming || gains_turns)) share_like_edges(table, !incoming);
}

// A network reads its rules as the owner of its edges, and only those who may read them can query it.
void Destination::share_like_edges(const std::string& table, bool is_new) {
  const std::string owner =
      connection_.value("SELECT relowner::regrole FROM pg_class WHERE oid = $1::regclass", {tables_.edges});
  if (is_new) connection_.run(concat("ALTER TABLE ", table, " OWNER TO ", owner));
  for (const std::string& reader : connection_.run(R"(
      SELECT CASE grantee WHEN 0 THEN 'PUBLIC' ELSE grantee::regrole::text END
      FROM pg_class c JOIN pg_attribute ON attrelid = c.oid AND attname = 'id',
        aclexplode(coalesce(relacl, acldefault('r', relowner)) || attacl) LEFT JOIN pg_roles r ON r.oid = grantee
      WHERE c.oid = $1::regclass AND privilege_type = 'SELECT'
        AND (NOT relrowsecurity OR rolbypassrls OR grantee = relowner) GROUP BY grantee)",
                                                   {tables_.edges})) {
    connection_.run(concat("GRANT SELECT ON ", table, " TO ", reader));
  }
}

std::string Destination::store_edges(const Map& map) {
  const std::string& table = tables_.edges;
  std::string summary;
  progress_.step((earlier_ ? "sending the new rows for " : "writing ") + table, share::kSending);
  copy_edges(connection_, earlier_ ? earlier_->incoming_edges() : table, map, progress_);
  if (earlier_) {
    summary = earlier_->replace_with(map);
  } else {
    progress_.step("indexing " + table, share::kIndexing);
    connection_.run(concat("ALTER TABLE ", table, " ADD PRIMARY KEY (id)"));
    uint64_t done = 0;
    for (const char* key : {"(source)", "(target)", "USING gist (geom)"}) {
      progress_.advance(++done, 6);  // the last takes as long as the others together
      connection_.run(concat("CREATE INDEX ON ", table, " ", key));
    }
  }
  // The other columns, which take ten times as long, can wait for autovacuum.
  connection_.run(concat("ANALYZE ", table, " (id, source, target, geom)"));
  return summary;
}

}  // namespace roadnet::import
