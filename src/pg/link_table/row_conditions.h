#pragma once

#include <map>

#include "pg/catalog/definition.h"
#include "pg/runtime/rescannable.h"
#include "query/conditional.h"

namespace roadnet::pg {

// The caller's SQL over the edge table, and the name of its column of slowdowns.
struct Conditions {
  std::optional<std::string> condition{};
  std::optional<std::string> penalty{};
  std::optional<std::string> spend{};
  std::optional<std::string> slowdown_column{};
};

// Reads what the conditions say of each row when it is first asked for, with the caller's snapshot and
// rights.
class RowConditions {
 public:
  RowConditions(const Definition& definition, const Conditions& conditions, uint64_t rows);

  const RowTerms& of(EdgeId edge);
  // Must be called, unless an error is on its way.
  void close();

 private:
  std::string select_sql(const Conditions& conditions) const;
  void add(SqlRow row);
  const Slowdown* slowdown(SqlRow row, int column, EdgeId edge);
  void forget();

  const Definition& definition_;
  Oid id_type_;
  Oid source_type_;
  std::string select_;
  std::optional<RescannableQuery> by_id_;
  std::optional<RescannableQuery> all_;
  uint64_t lookups_until_scan_;
  bool has_all_ = false;
  IdMap numbers_{512};
  std::vector<RowTerms> terms_;
  std::map<std::string, Slowdown, std::less<>> slowdowns_;  // by their stored bytes, as most rows share a few
  uint64_t bytes_ = 0;
};

}  // namespace roadnet::pg
