#include "pg/runtime/rescannable.h"

#include "pg/runtime/error_context.h"
#include "pg/runtime/indexes.h"

extern "C" {
#include <executor/executor.h>
#include <optimizer/cost.h>
#include <parser/parser.h>
#include <tcop/tcopprot.h>
#include <tcop/utility.h>
}

namespace roadnet::pg {
namespace {

// The planner does not count the cost of setting up a bitmap at each rescan, which exceeds that of reading a
// few rows.
class WithoutBitmapScans {
 public:
  WithoutBitmapScans() = default;
  WithoutBitmapScans(const WithoutBitmapScans&) = delete;
  WithoutBitmapScans& operator=(const WithoutBitmapScans&) = delete;
  ~WithoutBitmapScans() { enable_bitmapscan = before_; }

 private:
  bool before_ = std::exchange(enable_bitmapscan, false);
};

class InMemory {
 public:
  explicit InMemory(MemoryContext context) : outer_(MemoryContextSwitchTo(context)) {}
  InMemory(const InMemory&) = delete;
  InMemory& operator=(const InMemory&) = delete;
  ~InMemory() { MemoryContextSwitchTo(outer_); }

 private:
  MemoryContext outer_;
};

}  // namespace

// What parses alone as an expression has balanced quotes, comments and parentheses, so it cannot leave ours.
std::string checked_expression(const std::string& text, const char* argument) {
  const ErrorsIn errors(text);
  const auto* select = call([&] {
    const List* parsed = raw_parser(text.c_str(), RAW_PARSE_PLPGSQL_EXPR);
    return reinterpret_cast<const SelectStmt*>(static_cast<RawStmt*>(linitial(parsed))->stmt);
  });
  if (list_length(select->targetList) != 1 ||
      static_cast<ResTarget*>(linitial(select->targetList))->name != nullptr || select->fromClause != NIL ||
      select->whereClause != nullptr) {
    throw Error(sqlstate::kSyntax, concat(argument, " is not one expression"),
                "Write it as it would stand in a WHERE clause or a select list.");
  }
  return "(" + text + "\n)";
}

RescannableQuery::RescannableQuery(std::string query) : text_(std::move(query)) {
  call([&] {
    memory_ = AllocSetContextCreate(CurrentMemoryContext, "roadnet query", ALLOCSET_DEFAULT_SIZES);
    row_memory_ = AllocSetContextCreate(memory_, "roadnet row", ALLOCSET_DEFAULT_SIZES);
  });
  const InMemory in_own(memory_);
  const ErrorsIn errors(text_);
  const WithoutBitmapScans planning;
  const WithoutLateIndexes on_standby;
  call([&] {
    const Oid type = INT8OID;
    auto* parsed = static_cast<RawStmt*>(linitial(pg_parse_query(text_.c_str())));
    auto* rewritten = static_cast<Query*>(
        linitial(pg_analyze_and_rewrite_fixedparams(parsed, text_.c_str(), &type, 1, nullptr)));
    PlannedStmt* plan = pg_plan_query(rewritten, text_.c_str(), 0, nullptr);
    if (!CommandIsReadOnly(plan)) {
      ereport(ERROR, errcode(ERRCODE_FEATURE_NOT_SUPPORTED), errmsg("an expression must only read"),
              errhint("Remove its locking clause."));
    }
    ParamListInfo parameters = makeParamList(1);
    parameters->params[0] = {Int64GetDatum(0), false, 0, type};
    query_ = CreateQueryDesc(plan, text_.c_str(), GetActiveSnapshot(), InvalidSnapshot, None_Receiver,
                             parameters, nullptr, 0);
    ExecutorStart(query_, EXEC_FLAG_SKIP_TRIGGERS);
  });
}

void RescannableQuery::close() {
  call([&] {
    ExecutorFinish(query_);
    ExecutorEnd(query_);
    FreeQueryDesc(query_);
    MemoryContextDelete(memory_);
  });
}

void RescannableQuery::run(int64_t parameter, const std::function<void(SqlRow)>& visit, uint64_t most_rows) {
  query_->params->params[0].value = Int64GetDatum(parameter);
  const InMemory in_query(query_->estate->es_query_cxt);
  for (uint64_t row = 0; row < most_rows; ++row) {
    TupleTableSlot* slot = call([&] {
      if (row == 0) ExecReScan(query_->planstate);
      ResetPerTupleExprContext(query_->estate);
      MemoryContextReset(row_memory_);
      TupleTableSlot* next = ExecProcNode(query_->planstate);
      if (!TupIsNull(next)) slot_getallattrs(next);
      return next;
    });
    if (TupIsNull(slot)) return;
    const InMemory in_row(row_memory_);
    visit({slot});
  }
}

}  // namespace roadnet::pg
