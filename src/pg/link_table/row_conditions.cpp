#include "pg/link_table/row_conditions.h"

#include <cmath>

#include "pg/catalog/edge_reader.h"
#include "pg/runtime/arguments.h"
#include "pg/runtime/settings.h"
#include "pg/runtime/statement.h"

extern "C" {
#include <optimizer/cost.h>
}

namespace roadnet::pg {
namespace {

enum Field { kId, kSource, kPenalty, kSpend, kSlowdown, kReverseSlowdown };

constexpr uint64_t kRowsPerLookup = 8;  // a lookup takes about as long as scanning so many
constexpr uint64_t kLeastLookups = 2000;
constexpr uint64_t kBytesPerRow = 100;
constexpr RowTerms kClosed;

std::string factors_sql(const Column& column) {
  const Oid element = call([&] {
    return getBaseType(get_element_type(column.type) == InvalidOid ? TEXTOID : get_element_type(column.type));
  });
  if (!Column{0, "", element}.is_number()) {
    throw Error(
        sqlstate::kWrongType,
        concat("column \"", column.name, "\" has type ", column.type_name(), ", not an array of numbers"),
        "Give slowdown_column a column such as real[], with a factor for each slice of the day or the week.");
  }
  return concat("e.", quoted_name(column.name), column.type == FLOAT4ARRAYOID ? "" : "::pg_catalog.float8[]");
}

double number(SqlRow row, int column, const char* argument, EdgeId edge) {
  const double value = row.is_null(column) ? 0 : DatumGetFloat8(row[column]);
  if (!std::isnan(value)) return value;
  throw Error(sqlstate::kInvalidParameter, concat(argument, " is NaN for edge ", edge), "Make it a number.");
}

}  // namespace

std::string RowConditions::select_sql(const Conditions& conditions) const {
  const auto real = [](const std::optional<std::string>& text, const char* argument) {
    return (text ? checked_expression(*text, argument) : "NULL") + "::pg_catalog.float8";
  };
  std::string slowdowns = "NULL, NULL";
  if (conditions.slowdown_column) {
    const TableColumns columns(definition_.edges);
    const Column& forward = columns.require(*conditions.slowdown_column, "slowdown_column");
    const Column* reverse = columns.find("reverse_" + forward.name);
    slowdowns = factors_sql(forward);
    slowdowns += ", " + factors_sql(reverse != nullptr ? *reverse : forward);
  }
  return concat(
      "SELECT e.", definition_.quoted_column(Role::kId), ", e.", definition_.quoted_column(Role::kSource),
      ", ", real(conditions.penalty, "penalty_expression"), ", ", real(conditions.spend, "budget_expression"),
      ", ", slowdowns, " FROM ", qualified_name(definition_.edges), " e WHERE ",
      conditions.condition ? checked_expression(*conditions.condition, "condition") : "true");
}

RowConditions::RowConditions(const Definition& definition, const Conditions& conditions, uint64_t rows)
    : definition_(definition),
      id_type_(column_of(definition.edges, definition.column(Role::kId)).type),
      source_type_(column_of(definition.edges, definition.column(Role::kSource)).type),
      select_(select_sql(conditions)),
      lookups_until_scan_(enable_seqscan ? std::max(kLeastLookups, rows / kRowsPerLookup) : UINT64_MAX) {
  by_id_.emplace(RescannableQuery::for_each_parameter(
      concat(select_, " AND ", equals_sql(definition, Role::kId, RescannableQuery::kParameter))));
  // For a view only the plan can tell.
  if (has_index_on(definition.edges, definition.column(Role::kId)) ||
      by_id_->cost() < all_.emplace(select_).cost() / 2)
    return;
  lookups_until_scan_ = 0;
  if (rows > kLeastLookups && is_first_in_statement("no index " + definition.name)) {
    notice(concat("the ids of ", qualified_name(definition.edges),
                  " are not indexed, so the search reads all its rows"),
           "Give the id column a primary key or an index.");
  }
}

const Slowdown* RowConditions::slowdown(SqlRow row, int column, EdgeId edge) {
  const std::string_view stored = row.text(column);
  if (stored.empty()) return nullptr;
  if (const auto found = slowdowns_.find(stored); found != slowdowns_.end()) return &found->second;
  std::vector<double> factors;
  const Oid type = call([&] { return ARR_ELEMTYPE(DatumGetArrayTypeP(row[column])); });
  for (const std::optional<Datum>& element : elements_of(row[column])) {
    factors.push_back(element ? real_number(*element, type) : 1);
    if (std::isnan(factors.back()))
      throw Error(sqlstate::kInvalidParameter, concat("a slowdown of edge ", edge, " is NaN"),
                  "Make it a number, or NULL.");
  }
  if (factors.empty()) return nullptr;
  bytes_ += stored.size() + factors.size() * sizeof(double) + kBytesPerRow;
  return &slowdowns_.emplace(stored, std::move(factors)).first->second;
}

void RowConditions::add(SqlRow row) {
  const auto id = row.is_null(kId) ? std::nullopt : whole_number(row[kId], id_type_);
  const auto source = row.is_null(kSource) ? std::nullopt : whole_number(row[kSource], source_type_);
  if (!id || !source) return;
  const RowTerms terms{true,
                       *source,
                       std::max(number(row, kPenalty, "penalty_expression", *id), 0.0),
                       number(row, kSpend, "budget_expression", *id),
                       {slowdown(row, kSlowdown, *id), slowdown(row, kReverseSlowdown, *id)}};
  if (terms.spend < 0)
    throw Error(sqlstate::kInvalidParameter, concat("budget_expression is negative for edge ", *id),
                "Make it 0 or more.");
  numbers_[*id] = static_cast<Vertex>(terms_.size());
  terms_.push_back(terms);
  bytes_ += kBytesPerRow;
}

void RowConditions::forget() {
  numbers_ = IdMap();
  terms_.clear();
  slowdowns_.clear();
  bytes_ = 0;
}

const RowTerms& RowConditions::of(EdgeId edge) {
  const uint64_t room = search_memory() / 2;
  if (numbers_.find(edge) == kNoVertex && !has_all_ && lookups_until_scan_-- == 0) {
    if (!all_) all_.emplace(select_);
    all_->run(0, [&](SqlRow row) {
      if (bytes_ <= room) add(row);
    });
    has_all_ = bytes_ <= room;
  }
  if (numbers_.find(edge) == kNoVertex && !has_all_) {
    if (bytes_ > room) forget();
    by_id_->run(
        edge, [&](SqlRow row) { add(row); }, 1);
    if (Vertex& number = numbers_[edge]; number == kNoVertex) {
      number = static_cast<Vertex>(terms_.size());
      terms_.push_back(kClosed);
    }
  }
  const Vertex number = numbers_.find(edge);
  return number == kNoVertex ? kClosed : terms_[number];
}

void RowConditions::close() {
  if (by_id_) by_id_->close();
  if (all_) all_->close();
}

}  // namespace roadnet::pg
