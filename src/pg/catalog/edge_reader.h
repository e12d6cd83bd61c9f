// Reads the edge table by SQL, as the active snapshot sees it and with the current role's rights.
#pragma once

#include "graph/streaming.h"
#include "pg/catalog/variation.h"
#include "pg/runtime/sql.h"
#include "pg/runtime/table_columns.h"

namespace roadnet::pg {

// Nothing if the value is a fraction, is not finite or does not fit.
std::optional<int64_t> whole_number(Datum value, Oid type);
double real_number(Datum value, Oid type);

// Turns the first columns of a result into an edge, as the network or variant has it.
class EdgeDecoder {
 public:
  explicit EdgeDecoder(const Definition& definition);

  // Those columns, from a table called `e`.
  const std::string& select_list() const { return select_list_; }
  int column_count() const { return static_cast<int>(columns_.size()) + variations_->column_count(); }
  EdgeRow decode(SqlRow row);
  // The same in two steps, without counting NULL costs.
  EdgeRow decode_base(SqlRow row);
  EdgeRow vary(SqlRow row, EdgeRow edge);
  void warn_of_null_costs() const;

 private:
  int64_t whole(SqlRow row, Role role) const;
  std::optional<double> number(SqlRow row, Role role) const;
  bool is_closed_by_its_sign(SqlRow row, Role role);
  Cost cost(SqlRow row, Role role, EdgeId edge);
  void read_reluctance(SqlRow row, Role role, EdgeId edge, Cost& cost, Cost& reluctance) const;
  std::string describe(SqlRow row) const;

  const Definition& definition_;
  std::vector<Column> columns_;
  std::array<int, kRoleCount> places_{};
  std::string select_list_;
  std::unique_ptr<RowVariations> variations_;
  std::optional<bool> is_from_osm2pgrouting_;
  bool row_has_null_cost_ = false;
  uint64_t null_costs_ = 0;
  EdgeId first_null_cost_ = 0;
};

uint64_t expected_edges(const Definition& definition);
// `warn` is of NULL costs.
RowScan row_scan(const Definition& definition, bool warn);
void scan_rows_by_id(const Definition& definition, std::span<const EdgeId> ids, bool warn,
                     const RowVisitor& visit);

// The SQL for a column of `e` as geometry, even if it is geography.
std::string geometry_sql(const Definition& definition);
// The SQL for the length in metres of a geometry; without an SRID, in its own units.
std::string length_sql(const std::string& geometry);
// The SQL that compares a column of `e` with a bigint, by its index if it has one.
std::string equals_sql(const Definition& definition, Role role, const std::string& number);
// The SQL that picks the rows of `e` whose id is in a bigint array, by the id's index if it has one.
std::string id_filter_sql(const Definition& definition, const std::string& array);

}  // namespace roadnet::pg
