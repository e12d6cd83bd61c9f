#include "pg/lines/create_edges.h"

#include "base/text.h"
#include "lines/noding.h"
#include "lines/one_way_twins.h"
#include "lines/roundabouts.h"
#include "pg/catalog/advice.h"
#include "pg/lines/edge_table.h"
#include "pg/runtime/sql.h"
#include "pg/runtime/statement.h"

namespace roadnet::pg {
namespace {

constexpr int kMostCodes = 1000;

DirectionCodes read_codes(const LineOptions& options, const LineColumns& columns) {
  if (columns.oneway == nullptr) return {};
  std::vector<std::string> values;
  for_each_row(concat("SELECT DISTINCT ", quoted_name(columns.oneway->name), "::text COLLATE \"C\" FROM ",
                      qualified_name(options.lines), " ORDER BY 1 LIMIT ", kMostCodes),
               {}, [&](SqlRow row) { values.emplace_back(row.text(0)); });
  DirectionCodes codes(values, options.codes, columns.oneway->name);
  if (options.codes != GivenCodes{} || columns.feature_class != nullptr) return codes;
  const std::string column = concat("column \"", columns.oneway->name, "\"");
  if (codes.doubt() == DirectionCodes::Doubt::kTakenAsBooleans) {
    notice(column + " has only t and f, which are taken as true and false",
           "If they mean \"to\" and \"from\", pass forward_values => '{f}', backward_values => '{t}'.");
  } else if (codes.doubt() == DirectionCodes::Doubt::kTakenAsLetters) {
    warning(
        column +
            " has only T and F, which may be booleans; F is taken as forward only, and T as backward only",
        "For booleans pass forward_values => '{T}', both_values => '{F}'.");
  }
  return codes;
}

bool knows_directions(const LineOptions& options, const LineColumns& columns) {
  return options.row_per_direction || options.oneway || columns.oneway != nullptr ||
         columns.reverse_cost != nullptr || (columns.tag_list != nullptr && columns.is_osm()) ||
         columns.is_overture();
}

void tell_of_directions(const LineOptions& options, const LineColumns& columns) {
  if (knows_directions(options, columns)) return;
  const std::vector<std::string> likely = columns.likely_directions();
  notice(columns.is_osm() ? "there is no one-way column, so only roundabouts and motorways are one-way"
                          : "there is no one-way column, so every line is two-way",
         likely.empty() ? "If a column says which way a line is open, name it with oneway_column."
                        : concat("Likely columns: ", joined(likely), ". Name one, as in oneway_column => ",
                                 quoted_literal(likely[0]), "."));
}

// Other files have a few such pairs too, round a green or an island.
void warn_of_row_per_direction(const LineOptions& options, const LineColumns& columns, const LineSet& lines) {
  constexpr size_t kFewest = 6;
  if (knows_directions(options, columns)) return;
  const size_t twins = count_lines_with_twins(lines);
  if (twins < std::max(kFewest, lines.levels.size() / 3)) return;
  warning(concat(twins, " of ", lines.levels.size(),
                 " lines have a twin that runs the other way, yet each is taken as two-way"),
          "If a row is one direction of a road, call create_edges_with and pass row_per_direction => true.");
}

void require_lines(const LineOptions& options, const LineTable& table) {
  if (!table.costs.empty()) return;
  const LineCounts& counts = table.counts;
  const std::string name = qualified_name(options.lines);
  if (options.profile && counts.not_for_mode > 0) {
    throw Error(sqlstate::kInvalidParameter,
                concat("the profile ", name_of(*options.profile), " takes none of the lines of ", name),
                "Check that the table holds roads, or choose another profile.");
  }
  if (counts.rows == 0)
    throw Error(sqlstate::kInvalidParameter, name + " has no rows", "Load the lines first.");
  throw Error(sqlstate::kInvalidParameter, name + " has no lines",
              "Check that this is the layer of the roads' centre lines.",
              "Every geometry is NULL, empty, of no length or not a line.");
}

void tell_of_reading(const LineOptions& options, const LineColumns& columns, const LineTable& table) {
  const LineCounts& counts = table.counts;
  if (counts.skipped > 0)
    warning(
        concat("skipped ", counts.skipped, " geometries that are NULL, empty, of no length or not lines"));
  if (table.srid == 0 && !warn_of_degrees_without_srid(options.lines, columns.geometry->name)) {
    notice("the lines have no SRID, so lengths are in their own units",
           "For metres, set it first with UpdateGeometrySRID.");
  }
  if (counts.without_speed > 0) {
    warning(concat(counts.without_speed, " lines have no speed, and get ", options.default_speed, " km/h"),
            "Pass default_speed to choose another.",
            counts.odd_speeds.empty() ? "" : concat("Not understood: ", joined(counts.odd_speeds), "."));
  }
  for (const auto& [unit, count] : counts.likely_units) {
    if (2 * count <= counts.rows - std::min(counts.rows, counts.without_speed)) continue;
    warning(concat("the speeds in column \"", columns.speed->name, "\" look like ", word_for(unit),
                   ", and are taken as km/h"),
            concat("To say which they are, call create_edges_with and pass speed_unit => '", word_for(unit),
                   "' or 'km/h'."));
  }
  if (counts.without_cost > 0)
    warning(concat(counts.without_cost, " costs are NULL, which closes that direction"),
            "Set a cost to open it, or a negative one to close it without this warning.");
  if (options.profile) {
    notice(concat("the profile ", name_of(*options.profile), " takes ", table.costs.size(),
                  " lines and leaves out ", counts.not_for_mode, "; costs are seconds"));
  } else if (counts.not_for_mode > 0 || columns.is_overture()) {
    warning(concat(counts.not_for_mode, " of these lines from ",
                   columns.is_overture() ? "Overture" : "OpenStreetMap",
                   " are closed to cars or are no roads, and all are taken"),
            "For legal routes, pass profile => 'car', 'bike' or 'foot'.");
  }
  if (options.profile && columns.is_osm()) {
    notice(columns.feature_class != nullptr
               ? "a Geofabrik shapefile has no access tags, barriers or turn restrictions"
               : "lines from OpenStreetMap have no barriers or turn restrictions",
           "roadnet-import reads those from the .osm.pbf file.");
  }
}

// Columns that were only found by their names must agree with the lines.
bool keeps_node_ids(const LineOptions& options, const LineColumns& columns, const LineTable& table) {
  const std::string names = concat("\"", columns.source->name, "\" and \"", columns.target->name, "\"");
  if (options.source) {
    if (table.nodes.missing() > 0)
      warning(concat(table.nodes.missing(), " ends have no id in ", names, ", and are joined to nothing"));
    if (options.tolerance > 0 || options.split == Split::kCrossings)
      notice(names + " alone say what is joined, so tolerance and split have no effect");
    return true;
  }
  if (table.nodes.missing() == 0 && junctions_fit_geometry(table.lines, table.nodes.size())) {
    notice(concat("taking ", names, " as source_column and target_column, which alone say what is joined"),
           "To join the lines by their geometry, pass source_column => ''.");
    return true;
  }
  notice(names + " are incomplete or do not fit the lines, which are joined by their geometry",
         "To use them anyway, pass source_column and target_column.");
  return false;
}

void join_by_geometry(const LineOptions& options, LineSet& lines) {
  if (options.split == Split::kCrossings) share_crossings(lines);
  find_junctions(lines, options.split != Split::kEnds);
  if (options.tolerance > 0) join_within(lines, options.tolerance, options.split != Split::kEnds);
}

void guess_roundabouts(LineTable& table) {
  const std::vector<uint32_t> rings =
      lines_of_round_rings(table.lines, [&](uint32_t line) { return table.costs[line].may_be_a_ring; });
  for (const uint32_t line : rings) {
    table.costs[line].keep_to(OpenWays::kForward);
    table.costs[line].is_ring = true;
  }
  if (!rings.empty())
    notice(concat("the file does not mark roundabouts; ", rings.size(),
                  " lines that form small circles are taken as such, and are one-way"));
}

}  // namespace

Oid create_edges(const LineOptions& options, const std::string& edges_table) {
  require_writable_transaction("create_edges");
  const NewTable edges = NewTable::named(edges_table);
  if (call([&] { return get_rel_relkind(options.lines); }) == '\0') {
    throw Error(sqlstate::kUndefinedObject, concat("there is no table with OID ", options.lines),
                "Pass a table of lines.");
  }
  LineColumns columns(options);
  const ActiveSnapshot snapshot(ActiveSnapshot::kOfTransaction);
  tell_of_directions(options, columns);
  const DirectionCodes codes = read_codes(options, columns);
  std::optional<LineTable> table(std::in_place, options, columns, codes);
  require_lines(options, *table);
  if (columns.source != nullptr && !keeps_node_ids(options, columns, *table)) {
    columns.source = columns.target = nullptr;
    table.emplace(options, columns, codes);
    require_lines(options, *table);
  }
  tell_of_reading(options, columns, *table);
  if (columns.source == nullptr && !columns.is_overture()) join_by_geometry(options, table->lines);
  warn_of_row_per_direction(options, columns, table->lines);
  if (columns.feature_class != nullptr && options.oneway != "") guess_roundabouts(*table);
  if (!table->transitions.empty()) {
    part_one_way_twins(table->lines, table->nodes, [&](uint32_t line) {
      return (table->costs[line].forward < 0) != (table->costs[line].backward < 0);
    });
  }
  write_edges(edges, options, columns, *table);
  return edges.find();
}

}  // namespace roadnet::pg
