#include "import/replacement.h"

#include "base/error.h"

namespace roadnet::import {

Replacement::Replacement(Connection& connection, std::string table, const std::vector<Column>& columns,
                         std::vector<std::string> key)
    : connection_(connection), table_(std::move(table)), key_(std::move(key)) {
  read_types(columns);
  if (connection_.finds("SELECT 1 WHERE row_security_active($1::regclass)", {table_})) {
    throw Error(sqlstate::kNoPrivilege, concat("row security may hide rows of ", table_, " from this role"),
                "Import as a role with BYPASSRLS, or use ALTER TABLE with NO FORCE ROW LEVEL SECURITY.");
  }
  const std::vector<std::string> children = connection_.run(
      "SELECT oid::regclass FROM pg_inherits JOIN pg_class ON oid = inhrelid WHERE inhparent = $1::regclass "
      "AND NOT relispartition",
      {table_});
  if (!children.empty()) {
    throw Error(sqlstate::kHasDependants,
                concat("the rows of ", children[0], " would be replaced too, as it inherits from ", table_),
                "Part the tables for the import, by ALTER TABLE with NO INHERIT.");
  }
  // Neither kind is logged or published.
  const Row place = connection_.row(
      "SELECT has_database_privilege(current_database(), 'TEMP'), "
      "relnamespace::regnamespace, oid FROM pg_class WHERE oid = $1::regclass",
      {table_});
  const bool is_temporary = place[0] == "t";
  incoming_ = concat(is_temporary ? "pg_temp" : place[1], ".roadnet_import_", place[2]);
  connection_.run(concat("CREATE ", is_temporary ? "TEMP" : "UNLOGGED", " TABLE ", incoming_, " (",
                         definitions_of(columns), ")"));
}

void Replacement::read_types(const std::vector<Column>& columns) {
  for (const Column& column : columns) {
    // A cast to a type of limited length would cut a text short, where storing it gives an error.
    const std::vector<Row> types = connection_.rows(
        "SELECT format_type(atttypid, atttypmod), "
        "CASE typcategory WHEN 'S' THEN 'text' ELSE format_type(atttypid, -1) END "
        "FROM pg_attribute JOIN pg_type t ON t.oid = atttypid WHERE attrelid = $1::regclass AND attname = $2",
        {table_, column.name});
    if (types.empty()) {
      throw Error(
          sqlstate::kUndefinedColumn, concat("the table ", table_, " has no column ", column.name),
          concat("Give it that name again, or add it as ", column.type, "; or choose another --name."));
    }
    const std::string cast = concat("incoming.", column.name, "::");
    values_.push_back({column.name, cast + types[0][0], cast + types[0][1]});
    // A measure may be rounded, but not an id or a name.
    const std::string type = column.type.substr(0, column.type.find(' '));
    if ((type == "bigint" || type == "text") && types[0][0] != type)
      values_.back().is_garbled = concat(cast, types[0][0], "::", type, " <> incoming.", column.name);
  }
}

void Replacement::require_values_fit() {
  for (const Value& value : values_) {
    if (value.is_garbled.empty()) continue;
    const std::vector<std::string> found = connection_.run(
        concat("SELECT ", value.name, " FROM ", incoming_, " incoming WHERE ", value.is_garbled, " LIMIT 1"));
    if (found.empty()) continue;
    throw Error(sqlstate::kWrongType,
                concat("the value ", found[0], " is too long for the column ", value.name, " of ", table_),
                "Give that column a type that holds it exactly.");
  }
}

std::vector<std::string> Replacement::names() const {
  std::vector<std::string> names(values_.size());
  std::ranges::transform(values_, names.begin(), &Value::name);
  return names;
}

std::string Replacement::is_same_row() const {
  return joined(key_, " AND ", [&](const std::string& name) {
    return concat("present.", name, " = ", std::ranges::find(values_, name, &Value::name)->to_compare);
  });
}

// By their bytes, as not every type has an equality.
std::string Replacement::differs(const std::vector<std::string>& columns) const {
  std::vector<Value> values = values_;
  std::erase_if(values, [&](const Value& value) { return std::ranges::count(columns, value.name) == 0; });
  if (values.empty()) return "false";
  return concat("record_image_ne(ROW(",
                joined(values, ", ", [](const Value& value) { return "present." + value.name; }), "), ROW(",
                joined(values, ", ", &Value::to_compare), "))");
}

std::string Replacement::is_lost(const std::vector<std::string>& columns) const {
  return concat("NOT EXISTS (SELECT FROM ", incoming_, " incoming WHERE ", is_same_row(), " AND NOT ",
                differs(columns), ")");
}

void Replacement::compare() {
  require_values_fit();
  connection_.run(concat("ANALYZE ", incoming_, " (", joined(key_, ", ", std::identity()), ")"));
  const Row counts =
      connection_.row(concat("SELECT count(*) FILTER (WHERE present.ctid IS NULL), "
                             "count(*) FILTER (WHERE (present.ctid, incoming.ctid) IS NOT NULL AND ",
                             differs(names()), "), count(*) FILTER (WHERE incoming.ctid IS NULL) FROM ",
                             table_, " present FULL JOIN ", incoming_, " incoming ON ", is_same_row()));
  differences_ = {std::stoll(counts[0]), std::stoll(counts[1]), std::stoll(counts[2])};
}

// Even a statement that finds no row would fire the user's triggers.
void Replacement::write() {
  if (differences_.removed > 0) connection_.run(concat("DELETE FROM ", table_, " present WHERE ", is_lost()));
  if (differences_.changed > 0) {
    std::vector<Value> values = values_;
    std::erase_if(values, [&](const Value& value) { return std::ranges::count(key_, value.name) > 0; });
    const auto assignment = [](const Value& value) { return concat(value.name, " = ", value.to_store); };
    if (connection_.change(concat("UPDATE ", table_, " present SET ", joined(values, ", ", assignment),
                                  " FROM ", incoming_, " incoming WHERE ", is_same_row(), " AND ",
                                  differs(names()))) < differences_.changed)
      throw_hindered();
  }
  if (differences_.added > 0) {
    connection_.run(concat("INSERT INTO ", table_, " (", joined(values_, ", ", &Value::name),
                           ") OVERRIDING SYSTEM VALUE SELECT ", joined(values_, ", ", &Value::to_store),
                           " FROM ", incoming_, " incoming WHERE NOT EXISTS (SELECT FROM ", table_,
                           " present WHERE ", is_same_row(), ") ORDER BY incoming.", key_.front()));
  }
}

void Replacement::finish() {
  if (connection_.number(concat("SELECT count(*) FROM ", table_, " present FULL JOIN ", incoming_,
                                " incoming ON ", is_same_row(),
                                " WHERE present.ctid IS NULL OR incoming.ctid IS NULL")) > 0)
    throw_hindered();
  connection_.run("DROP TABLE " + incoming_);
}

void Replacement::throw_hindered() const {
  throw Error(sqlstate::kWrongState,
              concat("a trigger, rule or foreign key kept ", table_, " from taking the new rows"),
              "Disable it for the import. A trigger may change a row's values, but may not skip the row, or "
              "change an edge's id or ends.");
}

}  // namespace roadnet::import
