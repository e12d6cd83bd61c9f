#include "pg/catalog/column_detection.h"

#include "pg/runtime/sql.h"
#include "pg/runtime/table_columns.h"

namespace roadnet::pg {
namespace {

constexpr Cost kOsm2poClosed = 1'000'000;

class Detection {
 public:
  Detection(Definition& definition, const NamedColumns& named)
      : definition_(definition),
        named_(named),
        columns_(definition.edges),
        table_(qualified_name(definition.edges)) {}

  void run() {
    find_ends();
    find_id();
    if (const Column* geometry = columns_.geometry(name_for(Role::kGeometry))) {
      definition_.column(Role::kGeometry) = geometry->number;
    }
    find_costs();
    find_reluctance();
    notice(concat("network \"", definition_.name, "\" uses ", summary()));
    recognise_osm2po();
  }

 private:
  const std::optional<std::string>& name_for(Role role) const { return named_.at(static_cast<size_t>(role)); }

  const Column* named(Role role, const char* argument) const {
    const std::optional<std::string>& name = name_for(role);
    return name ? &columns_.require(*name, argument) : nullptr;
  }

  const Column* first_of(std::initializer_list<const char*> names) const {
    for (const char* name : names) {
      if (const Column* column = columns_.find(name)) return column;
    }
    return nullptr;
  }

  bool holds_whole_numbers(const Column& column) const {
    bool found_other = !column.is_text();
    for_each_row(concat("SELECT FROM ", table_, " WHERE ", quoted_name(column.name),
                        R"(::text !~ '^\s*-?\d{1,18}\s*$' LIMIT 1)"),
                 {}, [&](SqlRow) { found_other = true; });
    return !found_other;
  }

  std::string edges_call(const std::string& more_arguments) const {
    return concat("SELECT roadnet.create_edges(", quoted_literal(table_), ", ",
                  quoted_literal(quoted_name(relation_name(definition_.edges) + "_edges")), more_arguments,
                  ");");
  }

  bool has_lines() const { return std::ranges::any_of(columns_.all(), &Column::is_spatial); }

  std::string numbering_hint() const {
    if (!has_lines())
      return "Give each node a number, as with dense_rank() over all the ids, and name those columns.";
    return "Make a table whose nodes have numbers: " +
           edges_call(concat(", source_column => ", quoted_literal(ends_[0]->name), ", target_column => ",
                             quoted_literal(ends_[1]->name)));
  }

  // OSMnx saves a row for each street, with its direction in "from" and "to", and with u and v in any order.
  bool is_osmnx() const {
    return std::ranges::all_of(std::array{"u", "v", "from", "to", "oneway"},
                               [&](const char* name) { return columns_.find(name) != nullptr; });
  }

  void take(Role role, const Column& column) {
    if (!column.is_number()) {
      const char* type = role <= Role::kTarget ? "bigint" : "float8";
      const std::string name = quoted_name(column.name);
      const bool is_end = role == Role::kSource || role == Role::kTarget;
      throw Error(sqlstate::kWrongType,
                  concat("column \"", column.name, "\" of ", table_, " has type ", column.type_name(),
                         ", not a number"),
                  role > Role::kTarget || holds_whole_numbers(column)
                      ? concat("ALTER TABLE ", table_, " ALTER COLUMN ", name, " TYPE ", type, " USING ",
                               name, "::", type, ";")
                  : is_end ? numbering_hint()
                           : "Leave id_column out, or name a column of unique whole numbers.");
    }
    definition_.column(role) = column.number;
  }

  void find_ends() {
    const Column* source = named(Role::kSource, "source_column");
    const Column* target = named(Role::kTarget, "target_column");
    for (const auto& [from, to] : {std::pair("source", "target"),
                                   is_osmnx() ? std::pair("from", "to") : std::pair("u", "v"),
                                   {"from_node", "to_node"}}) {
      const Column* usual_source = source != nullptr ? source : columns_.find(from);
      const Column* usual_target = target != nullptr ? target : columns_.find(to);
      if (usual_source == nullptr || usual_target == nullptr) continue;
      ends_ = {usual_source, usual_target};
      take(Role::kSource, *usual_source);
      take(Role::kTarget, *usual_target);
      return;
    }
    throw Error(sqlstate::kUndefinedColumn, concat(table_, " has no source and target columns"),
                "Name them with source_column and target_column" +
                    (has_lines() ? ", or make edges of the lines: " + edges_call("") : "."),
                "Looked for source and target, u and v, and from_node and to_node.");
  }

  void find_id() {
    if (const Column* id = named(Role::kId, "id_column")) return take(Role::kId, *id);
    for (const char* name : {"id", "gid", "ogc_fid", "fid"}) {
      if (const Column* id = columns_.find(name); id != nullptr && id->is_number())
        return take(Role::kId, *id);
    }
    const std::vector<const Column*> key = columns_.primary_key();
    if (key.size() == 1 && key[0]->is_integer()) return take(Role::kId, *key[0]);

    const char kind = facts_of(definition_.edges).kind;
    std::string hint = "Add a column of unique whole numbers called id, or name one with id_column.";
    for (const char* name : {"fid", "ogc_fid", "gid", "id"}) {
      if (columns_.find(name) != nullptr || (kind != RELKIND_RELATION && kind != RELKIND_PARTITIONED_TABLE))
        continue;
      const char* constraint = key.empty() ? " PRIMARY KEY" : " UNIQUE";
      hint = concat("ALTER TABLE ", table_, " ADD COLUMN ", name, " bigint GENERATED BY DEFAULT AS IDENTITY",
                    kind == RELKIND_RELATION ? constraint : "", ";");
    }
    throw Error(sqlstate::kUndefinedColumn, concat(table_, " has no id column"), hint,
                "Looked for a numeric id, gid, ogc_fid or fid, and for a one-column integer primary key.");
  }

  void find_costs() {
    const Column* cost = named(Role::kCost, "cost_column");
    if (cost == nullptr) cost = first_of({"cost", "travel_time", "length", "weight"});
    if (cost != nullptr) {
      take(Role::kCost, *cost);
    } else if (!definition_.has(Role::kGeometry)) {
      throw Error(sqlstate::kUndefinedColumn, concat(table_, " has no cost column"),
                  "Name it with cost_column.",
                  "Looked for cost, travel_time, length and weight, and for a geometry to measure.");
    }

    const Column* reverse = named(Role::kReverseCost, "reverse_cost_column");
    if (reverse == nullptr && cost != nullptr) reverse = columns_.find("reverse_" + cost->name);
    if (reverse != nullptr) return take(Role::kReverseCost, *reverse);
    const Column* forward_sign = columns_.find("cost");
    const Column* reverse_sign = columns_.find("reverse_cost");
    if (forward_sign == nullptr || reverse_sign == nullptr) return find_one_way_flag();
    take(Role::kForwardSign, *forward_sign);
    take(Role::kReverseSign, *reverse_sign);
  }

  void find_reluctance() {
    const Column* forward = named(Role::kReluctance, "reluctance_column");
    const Column* reverse = named(Role::kReverseReluctance, "reverse_reluctance_column");
    if (reverse == nullptr && forward != nullptr) reverse = columns_.find("reverse_" + forward->name);
    if (forward != nullptr) take(Role::kReluctance, *forward);
    if (reverse != nullptr) take(Role::kReverseReluctance, *reverse);
  }

  void find_one_way_flag() {
    if (!is_osmnx() || ends_[0] != columns_.find("from")) return;
    const Column& flag = *columns_.find("oneway");
    if (flag.type != BOOLOID && !flag.is_number()) {
      throw Error(
          sqlstate::kWrongType,
          concat("column \"", flag.name, "\" of ", table_, " has type ", flag.type_name(), ", not boolean"),
          edges_call(""));
    }
    definition_.column(Role::kReverseSign) = flag.number;
  }

  void recognise_osm2po() {
    const auto present = [&](const char* name) { return columns_.find(name) != nullptr; };
    if (definition_.closed_from < kInfinity ||
        !std::ranges::all_of(std::array{"geom_way", "km", "kmh", "clazz"}, present)) {
      return;
    }
    definition_.closed_from = kOsm2poClosed;
    notice(concat(table_, " comes from osm2po, so a cost of 1000000 closes that direction"),
           "Pass closed_from to choose another limit.");
  }

  std::string summary() const {
    const auto name = [&](Role role) { return definition_.quoted_column(role); };
    std::string text =
        concat("id ", name(Role::kId), ", source ", name(Role::kSource), ", target ", name(Role::kTarget),
               ", cost ", definition_.has(Role::kCost) ? name(Role::kCost) : "the geometry's length");
    if (definition_.has(Role::kReverseCost)) {
      text += ", reverse cost " + name(Role::kReverseCost);
    } else if (definition_.has_one_way_flag()) {
      text += " both ways unless " + name(Role::kReverseSign);
    } else if (definition_.has(Role::kReverseSign)) {
      text +=
          concat(" both ways where ", name(Role::kForwardSign), " and ", name(Role::kReverseSign), " allow");
    } else {
      text += definition_.directed ? ", no reverse cost (each row is one-way)" : " both ways";
    }
    if (definition_.has(Role::kReluctance)) text += ", reluctance " + name(Role::kReluctance);
    if (definition_.has(Role::kReverseReluctance))
      text += ", reverse reluctance " + name(Role::kReverseReluctance);
    return text +
           (definition_.has(Role::kGeometry) ? ", geometry " + name(Role::kGeometry) : ", no geometry");
  }

  Definition& definition_;
  const NamedColumns& named_;
  TableColumns columns_;
  std::string table_;
  std::array<const Column*, 2> ends_{};
};

}  // namespace

void detect_columns(Definition& definition, const NamedColumns& named) { Detection(definition, named).run(); }

}  // namespace roadnet::pg
