#include "pg/runtime/table_columns.h"

#include "base/options.h"
#include "pg/runtime/sql.h"

extern "C" {
#include <access/sysattr.h>
}

namespace roadnet::pg {

std::string Column::type_name() const {
  return call([&] { return format_type_be(type); });
}

bool Column::is_spatial() const {
  return type == postgis_type("geometry") || type == postgis_type("geography");
}

Column column_of(Oid table, AttrNumber number) {
  return {number, column_name(table, number), call([&] { return getBaseType(get_atttype(table, number)); })};
}

TableColumns::TableColumns(Oid table) : table_(table) {
  const OpenRelation relation(table, AccessShareLock);
  for (int i = 0; i < RelationGetNumberOfAttributes(relation.get()); ++i) {
    const auto* attribute = TupleDescAttr(RelationGetDescr(relation.get()), i);
    if (!attribute->attisdropped) columns_.push_back(column_of(table, attribute->attnum));
  }
}

const Column* TableColumns::find(const std::string& name) const {
  auto found = std::ranges::find(columns_, name, &Column::name);
  if (found == columns_.end()) {
    found = std::ranges::find(columns_, lower_case(name),
                              [](const Column& column) { return lower_case(column.name); });
  }
  return found == columns_.end() ? nullptr : &*found;
}

const Column& TableColumns::require(const std::string& name, const std::string& argument) const {
  if (const Column* column = find(name)) return *column;
  std::string all;
  for (const Column& column : columns_) all += (all.empty() ? "" : ", ") + quoted_name(column.name);
  throw Error(sqlstate::kUndefinedColumn,
              concat("column \"", name, "\" of ", qualified_name(table_), " does not exist"),
              concat("Give ", argument, " one of: ", all, "."));
}

const Column* TableColumns::geometry(const std::optional<std::string>& name) const {
  const auto is_spatial = std::mem_fn(&Column::is_spatial);
  if (name) {
    const Column& column = require(*name, "geom_column");
    if (is_spatial(column)) return &column;
    throw Error(sqlstate::kWrongType,
                concat("column \"", column.name, "\" has type ", column.type_name(), ", not geometry"),
                "Name a geometry or geography column with geom_column.");
  }
  const auto first = std::ranges::find_if(columns_, is_spatial);
  if (first == columns_.end()) return nullptr;
  const auto second = std::find_if(first + 1, columns_.end(), is_spatial);
  if (second == columns_.end()) return &*first;
  throw Error(sqlstate::kAmbiguousColumn,
              concat(qualified_name(table_), " has several geometry columns: \"", first->name, "\" and \"",
                     second->name, "\""),
              concat("Choose one, as in geom_column => ", quoted_literal(first->name), "."));
}

std::vector<const Column*> TableColumns::primary_key() const {
  const OpenRelation relation(table_, AccessShareLock);
  const Bitmapset* key =
      call([&] { return RelationGetIndexAttrBitmap(relation.get(), INDEX_ATTR_BITMAP_PRIMARY_KEY); });
  std::vector<const Column*> members;
  for (const Column& column : columns_) {
    if (bms_is_member(column.number - FirstLowInvalidHeapAttributeNumber, key)) members.push_back(&column);
  }
  return members;
}

}  // namespace roadnet::pg
