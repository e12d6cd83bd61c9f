// A query that is planned and started once, and run many times. SPI would start it, and so compile its
// expressions, anew each time.
#pragma once

#include "pg/runtime/sql.h"

extern "C" {
#include <executor/execdesc.h>
}

namespace roadnet::pg {

// Refuses a text that is anything but one SQL expression. Returns it in parentheses.
std::string checked_expression(const std::string& text, const char* argument);

class RescannableQuery {
 public:
  // Plan nodes that keep their results do not notice that the parameter, a bigint, changes. So this wraps a
  // query that knows it as kParameter, to hand it over from the outer side of a lateral join.
  static constexpr const char* kParameter = "roadnet_vertex";
  static std::string for_each_parameter(const std::string& query) {
    return concat("SELECT found.* FROM (SELECT $1 OFFSET 0) roadnet_start (", kParameter, "), LATERAL (",
                  query, " OFFSET 0) found");
  }

  explicit RescannableQuery(std::string query);
  RescannableQuery(const RescannableQuery&) = delete;
  RescannableQuery& operator=(const RescannableQuery&) = delete;

  // The planner's estimates.
  double cost() const { return query_->plannedstmt->planTree->total_cost; }
  double rows() const { return query_->plannedstmt->planTree->plan_rows; }

  void run(int64_t parameter, const std::function<void(SqlRow)>& visit, uint64_t most_rows = UINT64_MAX);
  // Must be called, unless an error is on its way: closing can fail, and an abort closes it anyway.
  void close();

 private:
  std::string text_;
  MemoryContext memory_ = nullptr;
  MemoryContext row_memory_ = nullptr;
  QueryDesc* query_ = nullptr;
};

}  // namespace roadnet::pg
