#include "pg/lines/edge_table.h"

#include "base/monitor.h"
#include "base/text.h"
#include "geo/wkb.h"
#include "pg/catalog/turn_reader.h"
#include "pg/runtime/sql.h"
#include "profile/local_roads.h"

namespace roadnet::pg {
namespace {

void require_free(const NewTable& table, const std::string& shown) {
  if (table.find() == InvalidOid) return;
  throw Error(sqlstate::kDuplicateTable, concat("relation \"", shown, "\" already exists"),
              "Choose another name for edges_table, or drop that table first.");
}

// An attribute whose name an edge table, or any table, uses for something else gets a prefix.
std::string attribute_name(const Column& column, bool has_tags) {
  const std::string lower = lower_case(column.name);
  std::string_view stem = lower;
  while (stem.starts_with("line_")) stem.remove_prefix(5);
  const bool is_taken =
      is_one_of(stem, {"id", "source", "target", "cost", "reverse_cost", "length_m", "geom"}) ||
      is_one_of(stem, {"tableoid", "ctid", "xmin", "xmax", "cmin", "cmax"}) || (has_tags && stem == "tags");
  return quoted_name(is_taken ? "line_" + column.name : column.name);
}

std::string select_list(const LineOptions& options, const LineColumns& columns, int32_t srid) {
  std::string list = "id, source, target, cost, reverse_cost, length_m";
  for (const Column* column : columns.attributes) {
    const std::string field = concat("a", column->number);
    const bool is_total = std::ranges::count(columns.totals, column) > 0;
    list += concat(
        ", ",
        is_total ? concat("CASE WHEN ", field, " < 0 THEN ", field, " ELSE ", field, " * share END") : field,
        " AS ", attribute_name(*column, options.profile.has_value()));
  }
  if (options.profile) {
    list +=
        concat(", CASE WHEN is_local THEN tags || '{\"", kLocalAccessTag, "\": \"", name_of(*options.profile),
               R"("}' WHEN is_ring THEN tags || '{"junction": "roundabout"}' ELSE tags END AS tags)");
  }
  const std::string gis = postgis_prefix();
  return concat(list, ", ", gis, "ST_GeomFromEWKB(wkb)::", gis, "geometry(LineString, ", srid, ") AS geom");
}

std::vector<double> row_lengths(const LineTable& table) {
  std::vector<double> lengths(table.counts.rows);
  for_each_piece(table.lines,
                 [&](const Piece& piece) { lengths[table.costs[piece.line].row] += piece.length; });
  return lengths;
}

// Roads for local traffic that no through route can use, by the number of the piece.
std::vector<bool> open_local_pieces(const LineTable& table) {
  if (std::ranges::none_of(table.costs, &LineCosts::is_local)) return {};
  std::vector<RoadLink> links;
  for_each_piece(table.lines, [&](const Piece& piece) {
    const bool is_local = table.costs[piece.line].is_local;
    links.push_back({piece.source, piece.target, piece.length, !is_local, is_local});
  });
  return local_links_to_open(links);
}

void write_turns(const NewTable& edges, const LineTable& table, const SegmentTurns& segments) {
  const NewTable turns{edges.schema, turn_table_beside(edges.name)};
  require_free(turns, turns.name);
  RowStore rules(std::array<RowStore::Field, 2>{{{"path", INT8ARRAYOID}, {"via_vertex", INT8OID}}});
  uint64_t taken = 0;
  for (const Transition& transition : table.transitions) {
    check_interrupts();
    const auto paths = segments.paths_of(transition);
    for (const std::vector<EdgeId>& path : paths) {
      rules.add(std::array{
          Value::of(int8_array(path).value),
          path.size() == 2 ? Value(table.nodes.vertex(transition.steps[0].connector)) : Value(std::nullopt)});
    }
    if (!paths.empty()) ++taken;
  }
  rules.execute(
      concat("CREATE TABLE ", turns.qualified(), " AS SELECT DISTINCT * FROM roadnet_rows ORDER BY 1, 2"));
  execute(concat("CREATE INDEX ON ", turns.qualified(), " USING gin (path)"));
  execute(concat("COMMENT ON TABLE ", turns.qualified(), " IS ", quoted_literal(kTurnTableComment)));
  notice(concat("wrote ", taken, " of ", table.transitions.size(), " prohibited transitions to ",
                turns.qualified(), ", which create_network will take"),
         taken < table.transitions.size()
             ? "The others name segments that are not in the table, or are closed anyway."
             : "");
}

}  // namespace

NewTable NewTable::named(const std::string& given) {
  std::vector<std::string> names;
  for_each_row("SELECT pg_catalog.unnest(pg_catalog.parse_ident($1)::name[])::text",
               std::array{Parameter{TEXTOID, Value(given).datum}},
               [&](SqlRow row) { names.emplace_back(row.text(0)); });
  if (names.size() == 1) {
    for_each_row("SELECT pg_catalog.current_schema()::text", {}, [&](SqlRow row) {
      if (!row.is_null(0)) names.emplace(names.begin(), row.text(0));
    });
  }
  if (names.size() != 2) {
    throw Error(sqlstate::kInvalidName, "invalid value for edges_table: " + quoted_literal(given),
                "Name a new table, as in 'roads_edges' or 'public.roads_edges'.");
  }
  NewTable table{names[0], names[1]};
  require_free(table, given);
  return table;
}

Oid NewTable::find() const {
  return call([&] {
    return RangeVarGetRelid(makeRangeVar(pstrdup(schema.c_str()), pstrdup(name.c_str()), -1), NoLock, true);
  });
}

void write_edges(const NewTable& edges, const LineOptions& options, const LineColumns& columns,
                 LineTable& table) {
  std::vector<RowStore::Field> fields = table.fields;
  fields.insert(fields.end(), {{"id", INT8OID},
                               {"source", INT8OID},
                               {"target", INT8OID},
                               {"cost", FLOAT8OID},
                               {"reverse_cost", FLOAT8OID},
                               {"length_m", FLOAT8OID},
                               {"share", FLOAT8OID},
                               {"is_local", BOOLOID},
                               {"is_ring", BOOLOID},
                               {"wkb", BYTEAOID}});
  RowStore rows(fields);
  const std::vector<double> lengths =
      columns.totals.empty() && columns.cost == nullptr ? std::vector<double>() : row_lengths(table);
  const std::vector<bool> is_open_locally = open_local_pieces(table);
  const auto vertex = [&](Junction junction) {
    return table.nodes.size() > 0 ? table.nodes.vertex(junction) : VertexId{junction} + 1;
  };

  SegmentTurns segments;
  std::vector<Value> values;
  std::vector<std::byte> line;
  uint32_t lines_read = 0;
  EdgeId id = 0;
  for_each_piece(table.lines, [&](const Piece& piece) {
    for (; lines_read <= piece.line; ++lines_read) table.attributes.read_next(values);
    const LineCosts& costs = table.costs[piece.line];
    const bool is_open = !costs.is_local || is_open_locally[id];
    const double share = lengths.empty() || lengths[costs.row] == 0 ? 1 : piece.length / lengths[costs.row];
    const auto cost = [&](double rate) {
      return rate < 0 || !is_open ? -1 : rate * (columns.cost != nullptr ? share : piece.length);
    };
    const std::vector<std::byte> wkb = write_wkb(piece.drawn, table.srid);
    line.resize(VARHDRSZ);
    line.insert(line.end(), wkb.begin(), wkb.end());
    SET_VARSIZE(line.data(), line.size());
    values.resize(table.fields.size(), std::nullopt);
    values.insert(values.end(), {++id, vertex(piece.source), vertex(piece.target), cost(costs.forward),
                                 cost(costs.backward), piece.length, share, costs.is_local && is_open,
                                 costs.is_ring, Value::of(PointerGetDatum(line.data()))});
    rows.add(values);
    if (!table.transitions.empty())
      segments.add_edge(table.segments[piece.line], id, piece.source, piece.target);
  });

  const std::string name = edges.qualified();
  rows.execute(concat("CREATE TABLE ", name, " AS SELECT ", select_list(options, columns, table.srid),
                      " FROM roadnet_rows"));
  execute(concat("ALTER TABLE ", name, " ADD PRIMARY KEY (id); CREATE INDEX ON ", name,
                 " USING gist (geom); ANALYZE ", name));
  // Clients read the unit from it.
  if (columns.cost == nullptr && (options.profile || columns.speed != nullptr))
    execute(concat("COMMENT ON COLUMN ", name, ".cost IS 'seconds'"));
  if (!table.transitions.empty()) write_turns(edges, table, segments);
}

}  // namespace roadnet::pg
