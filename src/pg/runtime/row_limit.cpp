// PostgreSQL runs a function in FROM to its end before it reads the first row, and does not tell it of a
// LIMIT. So the function looks itself up in the plan. A Limit right above its scan, with no filter, sort or
// join between them, never reads past its count and offset.
#include "pg/runtime/row_limit.h"

#include "pg/runtime/row_scan.h"

namespace roadnet::pg {
namespace {

// Nothing unless it is a constant of 0 or more.
std::optional<uint64_t> count_of(const Node* expression) {
  if (expression == nullptr || !IsA(expression, Const)) return std::nullopt;
  const auto* constant = reinterpret_cast<const Const*>(expression);
  if (constant->constisnull || DatumGetInt64(constant->constvalue) < 0) return std::nullopt;
  return DatumGetInt64(constant->constvalue);
}

bool passes_all_rows_of(const Plan* plan, const Node* call) {
  if (plan->qual != NIL) return false;
  if (!IsA(plan, FunctionScan)) return call != nullptr && call_scanned_by(plan) == call;
  const List* functions = reinterpret_cast<const FunctionScan*>(plan)->functions;
  return list_length(functions) == 1 && static_cast<RangeTblFunction*>(linitial(functions))->funcexpr == call;
}

uint64_t limit_in(const Plan* plan, const Node* call) {
  if (plan == nullptr || stack_is_too_deep()) return kAllRows;
  if (IsA(plan, SubqueryScan)) return limit_in(reinterpret_cast<const SubqueryScan*>(plan)->subplan, call);
  if (!IsA(plan, Limit) || !passes_all_rows_of(plan->lefttree, call))
    return std::min(limit_in(plan->lefttree, call), limit_in(plan->righttree, call));
  const auto* limit = reinterpret_cast<const Limit*>(plan);
  const std::optional<uint64_t> count = count_of(limit->limitCount);
  const std::optional<uint64_t> offset = limit->limitOffset == nullptr ? 0 : count_of(limit->limitOffset);
  return count && offset && limit->limitOption != LIMIT_OPTION_WITH_TIES ? *count + *offset : kAllRows;
}

}  // namespace

uint64_t row_limit(FunctionCallInfo info) {
  const EState* state = reinterpret_cast<ReturnSetInfo*>(info->resultinfo)->econtext->ecxt_estate;
  if (state == nullptr || state->es_plannedstmt == nullptr) return kAllRows;
  const PlannedStmt& statement = *state->es_plannedstmt;
  uint64_t least = limit_in(statement.planTree, info->flinfo->fn_expr);
  for (int i = 0; i < list_length(statement.subplans); ++i)
    least =
        std::min(least, limit_in(static_cast<Plan*>(list_nth(statement.subplans, i)), info->flinfo->fn_expr));
  return least;
}

}  // namespace roadnet::pg
