#include "pg/catalog/edge_ends.h"

#include "pg/catalog/edge_reader.h"

namespace roadnet::pg {
namespace {

// A scan reads about this many rows in the time that an index finds one.
constexpr uint64_t kRowsPerLookUp = 8;
constexpr size_t kMostLookUps = size_t{1} << 22;

}  // namespace

void for_each_edge_ends(const Definition& definition, std::span<const EdgeId> ids,
                        const std::function<void(EdgeId, VertexId, VertexId)>& visit) {
  if (ids.empty()) return;
  std::vector<Oid> types;
  std::string query;
  for (const Role role : {Role::kId, Role::kSource, Role::kTarget}) {
    query += concat(types.empty() ? "SELECT e." : ", e.", definition.quoted_column(role));
    types.push_back(column_of(definition.edges, definition.column(role)).type);
  }
  query += concat(" FROM ", qualified_name(definition.edges), " e");
  std::vector<Parameter> parameters;
  if (ids.size() <= kMostLookUps && ids.size() * kRowsPerLookUp < expected_edges(definition)) {
    query += " WHERE " + id_filter_sql(definition, "$1");
    parameters.push_back(int8_array(ids));
  }
  for_each_row(query, parameters, [&](SqlRow row) {
    const auto number = [&](int i) { return row.is_null(i) ? std::nullopt : whole_number(row[i], types[i]); };
    const std::optional<int64_t> id = number(0);
    const std::optional<int64_t> source = number(1);
    const std::optional<int64_t> target = number(2);
    if (id && source && target) visit(*id, *source, *target);
  });
}

}  // namespace roadnet::pg
