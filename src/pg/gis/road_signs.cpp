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

std::string roundabout_sql(const TableColumns& columns) {
  constexpr const char* kIsRing = " IN ('roundabout', 'circular')";
  if (const Column* flag = find_readable(columns, "roundabout"); flag != nullptr && flag->type == BOOLOID)
    return sql_of(*flag);
  if (const Column* tag = find_readable(columns, "junction"); tag != nullptr && tag->is_text())
    return sql_of(*tag) + kIsRing;
  if (const Column* tags = find_readable(columns, "tags"); tags != nullptr && tags->type == JSONBOID)
    return concat(sql_of(*tags), " ->> 'junction'", kIsRing);
  return "false";
}

}  // namespace

RoadSigns::RoadSigns(const Definition& definition, const std::optional<std::string>& name_column)
    : id_type_(column_of(definition.edges, definition.column(Role::kId)).type) {
  const TableColumns columns(definition.edges);
  const Column* name =
      name_column ? &columns.require(*name_column, "name_column") : find_readable(columns, "name");
  query_ = concat("SELECT e.", definition.quoted_column(Role::kId), ", ",
                  name != nullptr ? sql_of(*name) : "NULL", "::text, ", roundabout_sql(columns), " FROM ",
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
      },
      Plan::kKeep);
}

}  // namespace roadnet::pg
