#include "pg/catalog/advice.h"

#include "base/monitor.h"
#include "graph/components.h"
#include "pg/runtime/indexes.h"
#include "pg/runtime/settings.h"
#include "pg/runtime/sql.h"
#include "pg/runtime/table_columns.h"

extern "C" {
#include <catalog/pg_am.h>
}

namespace roadnet::pg {
namespace {

constexpr uint64_t kLeastVerticesToJudge = 50;

std::string likely_cause(const Definition& definition) {
  if (definition.can_reverse()) {
    return definition.has(Role::kGeometry) ? "The lines may not share their ends: see diagnose, and "
                                             "create_edges with tolerance or split => 'crossings'."
                                           : "Check that source and target hold the ids of vertices, and "
                                             "that the costs are not negative.";
  }
  const TableColumns columns(definition.edges);
  const bool has_codes = columns.find("oneway") != nullptr || columns.find("one_way") != nullptr;
  return concat("There is no reverse cost, so each row is one-way. ",
                has_codes ? "create_edges makes one from the one-way column."
                          : "Name reverse_cost_column, or pass directed => false.");
}

// A table that several modes share has many vertices that only closed edges touch.
uint64_t count_vertices_on_open_edges(const StoredGraph& roads) {
  std::vector<bool> is_open(roads.checked_size());
  GraphCursor cursor(roads);
  for (Vertex vertex = 0; vertex < is_open.size(); ++vertex) {
    check_interrupts_at(vertex);
    cursor.for_each_edge(vertex, [&](const HalfEdge& half, uint32_t) {
      if (half.out < kInfinity) is_open[vertex] = is_open[half.other] = true;
    });
  }
  return std::ranges::count(is_open, true);
}

// Only GiST with PostGIS's default operator class finds the nearest lines, and its keys tell it from others.
bool serves(Role role, Relation index) {
  const Oid method = index->rd_rel->relam;
  if (role == Role::kId) return method == BTREE_AM_OID || method == HASH_AM_OID;
  return method == GIST_AM_OID &&
         (index->rd_opcintype[0] == postgis_type("geography") ||
          TupleDescAttr(RelationGetDescr(index), 0)->atttypid == postgis_type("box2df"));
}

}  // namespace

void advise_on_indexes(const Definition& definition) {
  if (!definition.has(Role::kGeometry) || facts_of(definition.edges).kind == RELKIND_VIEW) return;
  const std::string table = qualified_name(definition.edges);
  const OpenRelation edges(definition.edges, AccessShareLock);
  std::string statements;
  for (const auto& [role, method] : {std::pair(Role::kGeometry, " USING gist"), {Role::kId, ""}}) {
    if (find_index(edges.get(), definition.column(role), std::bind_front(serves, role))) continue;
    statements += concat(statements.empty() ? "" : " ", "CREATE INDEX ON ", table, method, " (",
                         definition.quoted_column(role), ");");
  }
  if (!statements.empty())
    notice(table + " lacks an index that routes between points need to be fast", statements);
}

bool warn_of_degrees_without_srid(Oid table, const std::string& geometry_column) {
  const std::string gis = postgis_prefix();
  bool are_degrees = false;
  // Roads that are measured in metres or feet are not shorter than half of one.
  for_each_row(concat("SELECT bool_and(", gis, "ST_SRID(g) = 0 AND greatest(", gis, "ST_XMax(g), -", gis,
                      "ST_XMin(g)) <= 180 AND greatest(", gis, "ST_YMax(g), -", gis,
                      "ST_YMin(g)) <= 90) AND percentile_disc(0.5) WITHIN GROUP (ORDER BY ", gis,
                      "ST_Length(g)) BETWEEN 1e-9 AND 0.5 FROM (SELECT ", quoted_name(geometry_column),
                      "::", gis, "geometry AS g FROM ", qualified_name(table), " LIMIT 1000) sample"),
               {}, [&](SqlRow row) { are_degrees = !row.is_null(0) && DatumGetBool(row[0]); });
  if (!are_degrees) return false;
  const std::string column = quoted_name(geometry_column);
  warning(concat("the lines of ", qualified_name(table), " have no SRID, but look like degrees"),
          concat("ALTER TABLE ", qualified_name(table), " ALTER ", column, " TYPE geometry USING ST_SetSRID(",
                 column, ", 4326); then start again."),
          "Lengths, max_snap and other distances would be in degrees too.");
  return true;
}

void warn_of_too_little_memory(const std::string& network, uint64_t edges) {
  warning(
      concat("network \"", network,
             "\" is too large for roadnet.build_memory, so its hierarchy takes the slower hod order"),
      concat("If the server has that much memory to spare, run SET roadnet.build_memory = '",
             build_memory_for(edges), "'; ", refresh_hint(network)),
      "On roads, its queries are many times slower than in the separator order. It cannot have labels. It "
      "does not follow writes: after any change, queries search the edges themselves until a refresh.");
}

void warn_of_small_components(const Definition& definition, const StoredGraph& roads) {
  if (roads.header.vertex_count < kLeastVerticesToJudge || roads.header.edge_count > most_edges_in_memory())
    return;
  const auto largest = static_cast<uint64_t>(std::ranges::count(strong_components(roads), 1));
  if (2 * largest >= roads.header.vertex_count) return;
  const uint64_t open = count_vertices_on_open_edges(roads);
  const uint64_t judged = open > 0 ? open : roads.header.vertex_count;
  if (2 * largest >= judged) return;
  warning(concat("most pairs in network \"", definition.name, "\" have no route: its largest component has ",
                 largest, " of ", judged, " vertices"),
          likely_cause(definition));
}

}  // namespace roadnet::pg
