#include "pg/gis/road_signs.h"

#include "pg/catalog/edge_reader.h"
#include "pg/runtime/sql.h"
#include "pg/runtime/table_columns.h"

namespace roadnet::pg {
namespace {

const Column* find_readable(const TableColumns& columns, const char* name) {
  const Column* column = columns.find(name);
  const bool is_readable =
      column != nullptr && call([&] {
        return pg_class_aclcheck(columns.table(), GetUserId(), ACL_SELECT) == ACLCHECK_OK ||
               pg_attribute_aclcheck(columns.table(), column->number, GetUserId(), ACL_SELECT) == ACLCHECK_OK;
      });
  return is_readable ? column : nullptr;
}

std::string sql_of(const Column& column) { return "e." + quoted_name(column.name); }

// An OpenStreetMap tag, as a column or as a key of `tags`.
std::string tag_sql(const TableColumns& columns, const char* key) {
  if (const Column* tag = find_readable(columns, key); tag != nullptr && tag->is_text())
    return sql_of(*tag) + "::text";
  if (const Column* tags = find_readable(columns, "tags"); tags != nullptr && tags->type == JSONBOID)
    return concat("(", sql_of(*tags), " ->> '", key, "')");
  return "NULL::text";
}

std::string roundabout_sql(const TableColumns& columns) {
  if (const Column* flag = find_readable(columns, "roundabout"); flag != nullptr && flag->type == BOOLOID)
    return sql_of(*flag);
  return tag_sql(columns, "junction") + " IN ('roundabout', 'circular')";
}

// A road without a name goes by its number.
std::string name_sql(const TableColumns& columns, const std::optional<std::string>& name_column) {
  if (name_column) return sql_of(columns.require(*name_column, "name_column")) + "::text";
  const Column* name = find_readable(columns, "name");
  return concat("coalesce(nullif(", name != nullptr ? sql_of(*name) : "NULL", "::text, ''), ",
                tag_sql(columns, "ref"), ")");
}

}  // namespace

RoadSigns::RoadSigns(const Definition& definition, const std::optional<std::string>& name_column)
    : id_type_(column_of(definition.edges, definition.column(Role::kId)).type) {
  const TableColumns columns(definition.edges);
  query_ = concat("SELECT e.", definition.quoted_column(Role::kId), ", ", name_sql(columns, name_column),
                  ", ", roundabout_sql(columns), ", ", tag_sql(columns, "highway"), " FROM ",
                  qualified_name(definition.edges), " e WHERE ", id_filter_sql(definition, "$1"));
}

void RoadSigns::load(std::span<const EdgeId> ids) {
  const RunAs caller(GetUserId());
  for_each_row(
      query_, std::array{int8_array(ids)},
      [&](SqlRow row) {
        const std::optional<EdgeId> id = row.is_null(0) ? std::nullopt : whole_number(row[0], id_type_);
        if (!id) return;
        RoadSign& sign = signs_[*id];
        if (const std::string_view name = row.text(1); !name.empty()) sign.name = name;
        sign.is_roundabout = !row.is_null(2) && DatumGetBool(row[2]);
        if (const std::string_view road_class = row.text(3); !road_class.empty())
          sign.road_class = road_class;
      },
      Planning::kKeep);
}

}  // namespace roadnet::pg
