#include "pg/lines/line_columns.h"

#include "lines/osm_columns.h"
#include "pg/runtime/sql.h"

namespace roadnet::pg {
namespace {

constexpr int kMostClasses = 200;

const Column* find_whole_or_cut(const TableColumns& table, const std::string& name) {
  const Column* whole = table.find(name);
  return whole != nullptr ? whole : table.find(name.substr(0, kShapefileNameLength));
}

const Column* choose(const TableColumns& table, const Name& name, const char* argument,
                     std::initializer_list<const char*> usual = {}) {
  if (name) return name->empty() ? nullptr : &table.require(*name, argument);
  for (const char* candidate : usual) {
    if (const Column* column = table.find(candidate)) {
      notice(concat("taking \"", column->name, "\" as ", argument));
      return column;
    }
  }
  return nullptr;
}

std::pair<const Column*, const Column*> usual_node_columns(const TableColumns& table) {
  // In what OSMnx saves, u and v are in any order.
  if (table.find("u") != nullptr && table.find("from") != nullptr && table.find("to") != nullptr)
    return {table.find("from"), table.find("to")};
  for (const auto& [start, end] : {std::pair("source", "target"),
                                   {"u", "v"},
                                   {"from_node", "to_node"},
                                   {"fromnode", "tonode"},
                                   {"start_node", "end_node"},
                                   {"startnode", "endnode"},
                                   {"f_node", "t_node"},
                                   {"fnode", "tnode"},
                                   {"fnode_", "tnode_"},
                                   {"from_node_id", "to_node_id"},
                                   {"nodeidfrom", "nodeidto"},
                                   {"tnidf", "tnidt"},
                                   {"ref_in_id", "nref_in_id"},
                                   {"f_jnctid", "t_jnctid"},
                                   {"jte_id_beg", "jte_id_end"},
                                   {"fromid", "toid"},
                                   {"from_id", "to_id"},
                                   {"from", "to"}}) {
    const std::pair ends(find_whole_or_cut(table, start), find_whole_or_cut(table, end));
    if (ends.first != nullptr && ends.second != nullptr) return ends;
  }
  return {};
}

// A name that a shapefile has cut could be that of any reverse cost, so it counts only if it is alone.
std::string usual_reverse_of(const TableColumns& table, const Column& cost) {
  const std::string whole = "reverse_" + cost.name;
  const auto is_reverse = [](const Column& column) {
    return lower_case(column.name).starts_with("reverse_");
  };
  const Column* found = find_whole_or_cut(table, whole);
  return found != nullptr && std::ranges::count_if(table.all(), is_reverse) == 1 ? found->name : whole;
}

// Whether most of the rows that have a value have one of OpenStreetMap's classes of road.
bool holds_osm_classes(const TableColumns& table, const Column* column) {
  if (column == nullptr) return false;
  int64_t lead = 0;
  for_each_row(
      concat("SELECT l.", quoted_name(column->name), "::text COLLATE \"C\", pg_catalog.count(*) FROM ",
             qualified_name(table.table()), " l GROUP BY 1 ORDER BY 2 DESC, 1 LIMIT ", kMostClasses),
      {}, [&](SqlRow row) {
        if (!row.text(0).empty()) lead += DatumGetInt64(row[1]) * (is_osm_class(row.text(0)) ? 1 : -1);
      });
  return lead > 0;
}

// Whether a value's text matches the regular expression.
bool has_value_like(const TableColumns& table, const Column* column, const char* pattern) {
  if (column == nullptr) return false;
  bool found = false;
  for_each_row(concat("SELECT 1 FROM ", qualified_name(table.table()), " l WHERE ", json_text_sql(*column),
                      " COLLATE \"C\" ~ ", quoted_literal(pattern), " LIMIT 1"),
               {}, [&](SqlRow) { found = true; });
  return found;
}

const Column* tag_list_of(const TableColumns& table) {
  for (const char* name : {"other_tags", "all_tags"}) {
    if (const Column* column = table.find(name)) return column;
  }
  const Column* tags = table.find("tags");
  return tags != nullptr &&
                 (tags->type == JSONOID || tags->type == JSONBOID || tags->type_name().ends_with("hstore"))
             ? tags
             : nullptr;
}

void refuse(const std::string& message, const std::string& hint) {
  throw Error(sqlstate::kInvalidParameter, message, hint);
}

}  // namespace

std::string json_text_sql(const Column& column) {
  const std::string name = "l." + quoted_name(column.name);
  return column.is_text() ? name + "::text" : concat("pg_catalog.to_json(", name, ")::text");
}

const Column* LineColumns::find(const std::string& name) const { return find_whole_or_cut(table, name); }

LineColumns::LineColumns(const LineOptions& options)
    : table(options.lines), geometry(table.geometry(options.geometry)) {
  const std::string name = qualified_name(options.lines);
  if (geometry == nullptr)
    throw Error(sqlstate::kUndefinedColumn, name + " has no geometry column",
                "Lines need a geometry or geography column.");
  if (options.row_per_direction &&
      (!options.oneway.value_or("").empty() || !options.reverse_cost.value_or("").empty())) {
    refuse("with row_per_direction, a row has no reverse direction for oneway_column or reverse_cost_column",
           "Pass only one of them.");
  }
  if (!options.row_per_direction)
    oneway = choose(table, options.oneway, "oneway_column", {"oneway", "one_way"});
  speed = choose(table, options.speed, "speed_column");
  if (options.level || options.split == Split::kCrossings)
    level = choose(table, options.level, "level_column", {"layer", "level", "z_level"});
  cost = choose(table, options.cost, "cost_column");
  if (!options.row_per_direction && (cost != nullptr || options.reverse_cost)) {
    const std::string usual = cost != nullptr ? usual_reverse_of(table, *cost) : "";
    reverse_cost = choose(table, options.reverse_cost, "reverse_cost_column", {usual.c_str()});
  }
  source = choose(table, options.source, "source_column");
  target = choose(table, options.target, "target_column");

  if (!options.source && table.find("class") != nullptr &&
      has_value_like(table, table.find("connectors"), "^[[:space:]]*[[]|connector_id"))
    connectors = table.find("connectors");
  if (!options.source && !options.target && connectors == nullptr && options.tolerance == 0 &&
      options.split != Split::kCrossings)
    std::tie(source, target) = usual_node_columns(table);
  const bool has_highways = holds_osm_classes(table, table.find("highway"));
  if (!has_highways && holds_osm_classes(table, table.find("fclass"))) feature_class = table.find("fclass");
  tag_list = tag_list_of(table);
  has_osm_values =
      has_highways || feature_class != nullptr || has_value_like(table, tag_list, R"("(highway|route)\\?")");
  for (const Column& column : table.all()) {
    if (column.is_spatial()) continue;
    attributes.push_back(&column);
    const auto key =
        is_osm() || lower_case(column.name) == "junction" ? key_of_column(column.name) : std::nullopt;
    if (key && *key != "oneway") tags.emplace_back(&column, *key);
    if (column.is_number() && (&column == cost || &column == reverse_cost || &column == find("travel_time")))
      totals.push_back(&column);
  }

  if ((source == nullptr) != (target == nullptr))
    refuse("only one of source_column and target_column is given", "Pass both.");
  if (reverse_cost != nullptr && cost == nullptr)
    refuse("reverse_cost_column is given without cost_column", "Pass both.");
  if (cost != nullptr && (speed != nullptr || options.profile))
    refuse(concat("both cost_column and ", options.profile ? "profile" : "speed_column",
                  " say what a line costs"),
           "Pass only one of them.");
  if (options.speed_unit && speed == nullptr)
    refuse("speed_unit is given, but no column that holds speeds", "Name it with speed_column.");
  if (oneway == nullptr && options.codes != GivenCodes{})
    refuse("one-way codes are given, but no column that holds them", "Name it with oneway_column.");
  if (options.profile && !is_osm() && !is_overture()) {
    throw Error(sqlstate::kUndefinedColumn, name + " has none of the columns that a profile reads",
                "For lines that are not from OpenStreetMap or Overture, pass speed_column and oneway_column.",
                "Looked for OpenStreetMap's classes of road in highway, fclass, other_tags and tags, and for "
                "Overture's class and connectors.");
  }
}

std::vector<std::string> LineColumns::likely_directions() const {
  std::vector<std::string> names;
  for (const Column* column : attributes) {
    const std::string name = lower_case(column->name);
    const auto is_in_name = [&](const char* part) { return name.find(part) != std::string::npos; };
    if (std::ranges::any_of(std::array{"dir", "sens", "senti", "onew", "one_w", "1way", "flow", "richt",
                                       "einbahn", "ajosuun", "retning"},
                            is_in_name))
      names.push_back(column->name);
  }
  return names;
}

}  // namespace roadnet::pg
