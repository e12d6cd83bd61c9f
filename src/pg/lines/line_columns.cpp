#include "pg/lines/line_columns.h"

#include "lines/osm_columns.h"

namespace roadnet::pg {
namespace {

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
                                   {"jte_id_beg", "jte_id_end"}}) {
    if (table.find(start) != nullptr && table.find(end) != nullptr)
      return {table.find(start), table.find(end)};
  }
  return {};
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

LineColumns::LineColumns(const LineOptions& options)
    : table(options.lines), geometry(table.geometry(options.geometry)) {
  const std::string name = qualified_name(options.lines);
  if (geometry == nullptr)
    throw Error(sqlstate::kUndefinedColumn, name + " has no geometry column",
                "Lines need a geometry or geography column.");
  oneway = choose(table, options.oneway, "oneway_column", {"oneway", "one_way"});
  speed = choose(table, options.speed, "speed_column");
  if (options.level || options.split == Split::kCrossings)
    level = choose(table, options.level, "level_column", {"layer", "level", "z_level"});
  cost = choose(table, options.cost, "cost_column");
  if (cost != nullptr || options.reverse_cost) {
    const std::string usual = cost != nullptr ? "reverse_" + cost->name : "";
    reverse_cost = choose(table, options.reverse_cost, "reverse_cost_column", {usual.c_str()});
  }
  source = choose(table, options.source, "source_column");
  target = choose(table, options.target, "target_column");

  if (!options.source && table.find("class") != nullptr) connectors = table.find("connectors");
  if (!options.source && !options.target && connectors == nullptr && options.tolerance == 0 &&
      options.split != Split::kCrossings)
    std::tie(source, target) = usual_node_columns(table);
  if (table.find("highway") == nullptr) feature_class = table.find("fclass");
  tag_list = tag_list_of(table);
  for (const Column& column : table.all()) {
    if (column.is_spatial()) continue;
    attributes.push_back(&column);
    const auto key =
        is_osm() || lower_case(column.name) == "junction" ? key_of_column(column.name) : std::nullopt;
    if (key && *key != "oneway") tags.emplace_back(&column, *key);
    if (column.is_number() &&
        (&column == cost || &column == reverse_cost || lower_case(column.name) == "travel_time"))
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
  if (oneway == nullptr && options.codes != GivenCodes{})
    refuse("one-way codes are given, but no column that holds them", "Name it with oneway_column.");
  if (options.profile && !is_osm() && !is_overture()) {
    throw Error(sqlstate::kUndefinedColumn, name + " has none of the columns that a profile reads",
                "For lines that are not from OpenStreetMap or Overture, pass speed_column and oneway_column.",
                "Looked for highway, fclass, other_tags and tags, and for class with connectors.");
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
