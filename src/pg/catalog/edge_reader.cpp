#include "pg/catalog/edge_reader.h"

#include <cmath>

#include "base/monitor.h"
#include "pg/catalog/row_costs.h"

extern "C" {
#include <utils/numeric.h>
}

namespace roadnet::pg {
namespace {

std::string value_text(Datum value, Oid type) {
  return call([&] {
    Oid output = InvalidOid;
    bool is_varlena = false;
    getTypeOutputInfo(type, &output, &is_varlena);
    return OidOutputFunctionCall(output, value);
  });
}

void scan(const Definition& definition, const std::string& filter, std::span<const Parameter> parameters,
          bool warn, const RowVisitor& visit) {
  EdgeDecoder decoder(definition);
  const uint64_t expected = expected_edges(definition);
  uint64_t count = 0;
  for_each_row(
      concat("SELECT ", decoder.select_list(), " FROM ", qualified_name(definition.edges), " e", filter),
      parameters, [&](SqlRow row) {
        if (count++ % 65536 == 0) report_progress("reading the edges", count, expected);
        visit(decoder.decode(row));
      });
  if (warn) decoder.warn_of_null_costs();
}

}  // namespace

std::optional<int64_t> whole_number(Datum value, Oid type) {
  if (type == INT8OID) return DatumGetInt64(value);
  if (type == INT4OID) return DatumGetInt32(value);
  if (type == INT2OID) return DatumGetInt16(value);
  if (type == NUMERICOID) {
    const auto compare = [&](int64_t with) {
      return call([&] {
        return DatumGetInt32(
            DirectFunctionCall2(numeric_cmp, value, NumericGetDatum(int64_to_numeric(with))));
      });
    };
    if (compare(INT64_MIN) < 0 || compare(INT64_MAX) > 0) return std::nullopt;
    const int64_t rounded = call([&] { return DatumGetInt64(DirectFunctionCall1(numeric_int8, value)); });
    return compare(rounded) == 0 ? std::optional(rounded) : std::nullopt;
  }
  if (type != FLOAT4OID && type != FLOAT8OID) return std::nullopt;
  const double real = type == FLOAT4OID ? DatumGetFloat4(value) : DatumGetFloat8(value);
  if (real != std::trunc(real) || !FLOAT8_FITS_IN_INT64(real)) return std::nullopt;
  return static_cast<int64_t>(real);
}

double real_number(Datum value, Oid type) {
  switch (type) {
    case FLOAT8OID:
      return DatumGetFloat8(value);
    case FLOAT4OID:
      return DatumGetFloat4(value);
    case NUMERICOID:
      return call([&] { return DatumGetFloat8(DirectFunctionCall1(numeric_float8_no_overflow, value)); });
    default:
      return static_cast<double>(whole_number(value, type).value_or(0));
  }
}

std::string geometry_sql(const Definition& definition) {
  return concat("e.", definition.quoted_column(Role::kGeometry), "::", postgis_prefix(), "geometry");
}

std::string length_sql(const std::string& geometry) {
  const std::string gis = postgis_prefix();
  return concat("CASE WHEN ", gis, "ST_SRID(", geometry, ") = 0 THEN ", gis, "ST_Length(", geometry,
                ") ELSE ", gis, "ST_Length(", gis, "ST_Transform(", gis, "ST_CurveToLine(", geometry,
                "), 4326)::", gis, "geography) END");
}

std::string equals_sql(const Definition& definition, Role role, const std::string& number) {
  const Column column = column_of(definition.edges, definition.column(role));
  return concat("e.", quoted_name(column.name), " OPERATOR(pg_catalog.=) ", number,
                column.is_integer() ? "" : "::" + column.type_name());
}

std::string id_filter_sql(const Definition& definition, const std::string& array) {
  const Column id = column_of(definition.edges, definition.column(Role::kId));
  return concat("e.", quoted_name(id.name), " OPERATOR(pg_catalog.=) ANY (", array,
                id.is_integer() ? "" : "::" + id.type_name() + "[]", ")");
}

EdgeDecoder::EdgeDecoder(const Definition& definition) : definition_(definition) {
  for (size_t place = 0; Role(place) != Role::kGeometry; ++place) {
    const Role role = Role(place);
    if (!definition.has(role) && role != Role::kCost) continue;
    places_.at(place) = static_cast<int>(columns_.size());
    if (!columns_.empty()) select_list_ += ", ";
    if (!definition.has(role)) {
      columns_.push_back({0, column_name(definition.edges, definition.column(Role::kGeometry)), FLOAT8OID});
      select_list_ += length_sql(geometry_sql(definition));
      continue;
    }
    columns_.push_back(column_of(definition.edges, definition.column(role)));
    select_list_ += "e." + quoted_name(columns_.back().name);
    if (!columns_.back().is_number() && (role != Role::kReverseSign || columns_.back().type != BOOLOID)) {
      throw Error(sqlstate::kWrongType, concat("column \"", columns_.back().name, "\" is not a number"),
                  "Drop the network and create it again.");
    }
  }
  variations_ = std::make_unique<RowVariations>(definition, columns_.size());
  select_list_ += variations_->select_list();
}

std::string EdgeDecoder::describe(SqlRow row) const {
  std::string text;
  for (int i = 0; i < 3; ++i) {
    text += concat(i == 0 ? "" : ", ", quoted_name(columns_[i].name), " = ",
                   row.is_null(i) ? "NULL" : value_text(row[i], columns_[i].type));
  }
  return text;
}

int64_t EdgeDecoder::whole(SqlRow row, Role role) const {
  const int place = static_cast<int>(role);
  const Column& column = columns_[place];
  if (row.is_null(place)) {
    throw Error(sqlstate::kNullValue,
                concat("\"", column.name, "\" is NULL in the edge with ", describe(row)),
                "Every edge needs an id and both its ends: fill it in, or delete the row.");
  }
  if (const auto value = whole_number(row[place], column.type)) return *value;
  throw Error(sqlstate::kInvalidParameter,
              concat("\"", column.name, "\" is not a whole number in the edge with ", describe(row)),
              "Ids of edges and vertices must be whole numbers that fit bigint.");
}

std::optional<double> EdgeDecoder::number(SqlRow row, Role role) const {
  const int place = places_[static_cast<size_t>(role)];
  if (!definition_.has(role) || row.is_null(place)) return std::nullopt;
  return columns_[place].type == BOOLOID ? static_cast<double>(DatumGetBool(row[place]))
                                         : real_number(row[place], columns_[place].type);
}

// osm2pgrouting closes a direction by negating its cost, even a cost of 0.
bool EdgeDecoder::is_closed_by_its_sign(SqlRow row, Role role) {
  const Role opposite = role == Role::kCost          ? Role::kReverseCost
                        : role == Role::kReverseCost ? Role::kCost
                        : role == Role::kForwardSign ? Role::kReverseSign
                                                     : Role::kForwardSign;
  const std::optional<double> other = number(row, opposite);
  if (!other || *other != 0 || std::signbit(*other)) return false;
  if (!is_from_osm2pgrouting_) {
    const TableColumns columns(definition_.edges);
    is_from_osm2pgrouting_ =
        std::ranges::any_of(std::array{"one_way", "source_osm", "tag_id", "reverse_cost_s"},
                            [&](const char* name) { return columns.find(name) != nullptr; });
  }
  return *is_from_osm2pgrouting_;
}

Cost EdgeDecoder::cost(SqlRow row, Role role, EdgeId edge) {
  const int place = places_[static_cast<size_t>(role)];
  if (row.is_null(place)) {
    row_has_null_cost_ = true;
    return kInfinity;
  }
  const double value = real_number(row[place], columns_[place].type);
  if (value == 0 && std::signbit(value) && is_closed_by_its_sign(row, role)) return kInfinity;
  if (std::isnan(value)) {
    throw Error(sqlstate::kInvalidParameter,
                concat("\"", columns_[place].name, "\" of edge ", edge, " is NaN"),
                "Give it a number; a negative one closes that direction.");
  }
  return value < 0 || value >= definition_.closed_from ? kInfinity : std::abs(value);  // abs for -0
}

void EdgeDecoder::read_reluctance(SqlRow row, Role role, EdgeId edge, Cost& cost, Cost& reluctance) const {
  const double value = cost < kInfinity ? number(row, role).value_or(0) : 0;
  if (!set_reluctance(value, cost, reluctance))
    throw_bad_reluctance(concat("\"", columns_[places_[static_cast<size_t>(role)]].name, "\""), value, edge);
}

EdgeRow EdgeDecoder::decode_base(SqlRow row) {
  EdgeRow edge{
      {whole(row, Role::kId), whole(row, Role::kSource), whole(row, Role::kTarget), kInfinity, kInfinity}};
  row_has_null_cost_ = false;
  edge.cost = cost(row, Role::kCost, edge.id);
  if (definition_.has(Role::kReverseCost)) {
    edge.reverse_cost = cost(row, Role::kReverseCost, edge.id);
  } else if (definition_.has_one_way_flag()) {
    if (number(row, Role::kReverseSign).value_or(0) == 0) edge.reverse_cost = edge.cost;
  } else if (definition_.has(Role::kReverseSign)) {
    if (cost(row, Role::kReverseSign, edge.id) < kInfinity) edge.reverse_cost = edge.cost;
    if (cost(row, Role::kForwardSign, edge.id) == kInfinity) edge.cost = kInfinity;
  }
  if (definition_.has(Role::kReluctance) || definition_.has(Role::kReverseReluctance)) {
    read_reluctance(row, Role::kReluctance, edge.id, edge.cost, edge.reluctance);
    read_reluctance(row,
                    definition_.has(Role::kReverseReluctance) ? Role::kReverseReluctance : Role::kReluctance,
                    edge.id, edge.reverse_cost, edge.reverse_reluctance);
  }
  round_costs(edge, definition_.cost_step);
  if (!definition_.directed) take_better_direction(edge);
  return edge;
}

EdgeRow EdgeDecoder::vary(SqlRow row, EdgeRow edge) {
  if (!definition_.is_variant()) return edge;
  row_has_null_cost_ = variations_->apply(row, edge);
  if (!definition_.directed) take_better_direction(edge);
  return edge;
}

EdgeRow EdgeDecoder::decode(SqlRow row) {
  const EdgeRow edge = vary(row, decode_base(row));
  if (row_has_null_cost_ && (null_costs_++ == 0 || edge.id < first_null_cost_)) first_null_cost_ = edge.id;
  return edge;
}

void EdgeDecoder::warn_of_null_costs() const {
  if (null_costs_ == 0) return;
  warning(concat(null_costs_, null_costs_ == 1 ? " edge has" : " edges have",
                 " a NULL cost, which closes that direction"),
          "Set a cost to open it, or a negative one to close it without this warning.",
          concat("The first is edge ", first_null_cost_, " of network \"", definition_.name, "\"."));
}

uint64_t expected_edges(const Definition& definition) {
  return static_cast<uint64_t>(
      std::max(OpenRelation(definition.edges, AccessShareLock)->rd_rel->reltuples, 0.0F));
}

RowScan row_scan(const Definition& definition, bool warn) {
  return [&definition, warn](const RowVisitor& visit) { scan(definition, "", {}, warn, visit); };
}

void scan_rows_by_id(const Definition& definition, std::span<const EdgeId> ids, bool warn,
                     const RowVisitor& visit) {
  scan(definition, " WHERE " + id_filter_sql(definition, "$1"), std::array{int8_array(ids)}, warn, visit);
}

}  // namespace roadnet::pg
