#include "import/own_columns.h"

#include "base/error.h"

namespace roadnet::import {
namespace {

// A renamed column keeps its place, and so does a dropped one until the table is dumped and restored.
std::set<std::string> names_in_place(Connection& connection, const std::string& table,
                                     const std::vector<Column>& columns) {
  std::set<std::string> in_place;
  auto expected = columns.begin();
  for (const std::string& name : connection.run(
           "SELECT attname FROM pg_attribute WHERE attrelid = $1::regclass AND attnum > 0 ORDER BY attnum",
           {table})) {
    if (expected == columns.end()) break;
    if (const auto found = std::ranges::find(expected, columns.end(), name, &Column::name);
        found != columns.end()) {
      in_place.insert(name);
      expected = found + 1;
    } else if (std::ranges::count(columns, name, &Column::name) == 0) {
      ++expected;
    }
  }
  return in_place;
}

}  // namespace

void claim_columns(Connection& connection, const std::string& table, const std::vector<Column>& columns,
                   bool is_loss_allowed) {
  const std::set<std::string> in_place = names_in_place(connection, table, columns);
  for (const Column& column : columns) {
    if (in_place.contains(column.name)) continue;
    const std::string mark = concat("roadnet-import writes its ", column.name, " here.");
    const std::string comment = connection.value(
        "SELECT col_description(attrelid, attnum) FROM pg_attribute WHERE attrelid = $1::regclass AND "
        "attname = $2",
        {table, column.name});
    if (comment.find(mark) != std::string::npos) continue;
    if (!is_loss_allowed &&
        connection.finds(concat("SELECT 1 FROM ", table, " WHERE ", column.name, " IS NOT NULL LIMIT 1"))) {
      throw Error(sqlstate::kWrongObject,
                  concat("the column ", column.name, " of ", table, " may be one of your own"),
                  "Give the columns their first names again. Or pass --allow-loss, to overwrite it.",
                  "It has values, and is not the column that the importer made under that name.");
    }
    connection.run(concat("COMMENT ON COLUMN ", table, ".", column.name, " IS ",
                          connection.quoted_text(concat(comment, comment.empty() ? "" : " ", mark))));
  }
}

}  // namespace roadnet::import
