// PostgreSQL's function scan allocates, stores, fetches, decodes and frees each row, which takes longer than
// finding the path. This node takes its place for the functions that have one of our support functions. It
// makes the same call, with the same costs, rights and tuplestore. But a tuple may hold a batch of packed
// rows, from which the node copies only the columns that the query uses.
//
// PostgreSQL calls all of this directly, and may leave it by an error: nothing here has a destructor.
#include "pg/runtime/row_scan.h"

#include "base/bytes.h"
#include "pg/runtime/settings.h"

extern "C" {
#include <commands/explain.h>
#if PG_VERSION_NUM >= 180000
#include <commands/explain_format.h>
#include <commands/explain_state.h>
#endif
#include <executor/executor.h>
#include <nodes/extensible.h>
#include <nodes/nodeFuncs.h>
#include <optimizer/clauses.h>
#include <optimizer/optimizer.h>
#include <optimizer/paths.h>
#include <optimizer/planner.h>
#include <optimizer/restrictinfo.h>
#include <utils/ruleutils.h>
}

namespace roadnet::pg {
namespace {

constexpr const char* kName = "roadnet rows";

set_rel_pathlist_hook_type next_scan_hook = nullptr;
create_upper_paths_hook_type next_upper_hook = nullptr;

struct ScanColumn {
  int index;  // among the function's
  size_t offset;
  bool is_wide;
};

struct State {
  CustomScanState node;
  SetExprState* call;
  Bitmapset* parameters;  // of the call, outside its subqueries
  bool has_subquery;
  MemoryContext argument_memory;
  TupleDesc stored_columns;
  TupleTableSlot* stored;
  Tuplestorestate* store;  // null until the call is made
  bool goes_backward;
  ScanColumn* columns;
  size_t row_size;

  const std::byte* batch;  // null if `stored` is a plain row
  int64_t rows;
  int64_t row;
};

FuncExpr* call_of(const CustomScan* plan) { return static_cast<FuncExpr*>(linitial(plan->custom_exprs)); }
CustomScan* plan_of(const CustomScanState* node) { return reinterpret_cast<CustomScan*>(node->ss.ps.plan); }

// Null unless it returns rows of numbers, which can be packed.
TupleDesc numeric_columns_of(FuncExpr* call) {
  TupleDesc columns = nullptr;
  if (get_expr_result_type(reinterpret_cast<Node*>(call), nullptr, &columns) != TYPEFUNC_COMPOSITE)
    return nullptr;
  for (int i = 0; i < columns->natts; ++i) {
    const auto* column = TupleDescAttr(columns, i);
    if (!column->attbyval || (column->attlen != sizeof(int32) && column->attlen != sizeof(int64)))
      return nullptr;
  }
  return columns;
}

void begin(CustomScanState* node, EState* /*estate*/, int flags) {
  auto* state = reinterpret_cast<State*>(node);
  const CustomScan* plan = plan_of(node);
  const TupleDesc declared = numeric_columns_of(call_of(plan));
  if (declared == nullptr) elog(ERROR, "the columns of a roadnet function have changed since planning");
  state->call = ExecInitTableFunctionResult(&call_of(plan)->xpr, node->ss.ps.ps_ExprContext, &node->ss.ps);
  state->argument_memory =
      AllocSetContextCreate(CurrentMemoryContext, "roadnet arguments", ALLOCSET_DEFAULT_SIZES);
  state->parameters = pull_paramids(&call_of(plan)->xpr);
  state->has_subquery = contain_subplans(reinterpret_cast<Node*>(call_of(plan)));
  state->goes_backward = (flags & EXEC_FLAG_BACKWARD) != 0;

  auto* all = static_cast<ScanColumn*>(palloc(declared->natts * sizeof(ScanColumn)));
  state->stored_columns = CreateTemplateTupleDesc(declared->natts + 1);
  size_t end = 0;
  for (int i = 0; i < declared->natts; ++i) {
    const auto* column = TupleDescAttr(declared, i);
    all[i] = {i, att_align_nominal(end, column->attalign), column->attlen == sizeof(int64)};
    end = all[i].offset + column->attlen;
    TupleDescCopyEntry(state->stored_columns, static_cast<AttrNumber>(i + 1), declared,
                       static_cast<AttrNumber>(i + 1));
  }
  state->row_size = MAXALIGN(end);
  TupleDescInitEntry(state->stored_columns, static_cast<AttrNumber>(declared->natts + 1), "batch", BYTEAOID,
                     static_cast<int32>(state->row_size), 0);
  state->stored = ExecInitExtraTupleSlot(node->ss.ps.state, state->stored_columns, &TTSOpsMinimalTuple);

  state->columns =
      static_cast<ScanColumn*>(palloc(list_length(plan->custom_scan_tlist) * sizeof(ScanColumn)));
  for (int i = 0; i < list_length(plan->custom_scan_tlist); ++i) {
    const auto* entry = static_cast<TargetEntry*>(list_nth(plan->custom_scan_tlist, i));
    state->columns[i] = all[reinterpret_cast<Var*>(entry->expr)->varattno - 1];
  }
}

// Moves to the next tuple of the store, or back. False at its end.
bool fetch_tuple(State& state, bool forward) {
  CHECK_FOR_INTERRUPTS();
  if (state.store == nullptr) {
    state.store =
        ExecMakeTableFunctionResult(state.call, state.node.ss.ps.ps_ExprContext, state.argument_memory,
                                    state.stored_columns, state.goes_backward);
    tuplestore_rescan(state.store);
  }
  state.batch = nullptr;
  state.rows = state.row = 0;
  if (!tuplestore_gettupleslot(state.store, forward, false, state.stored)) return false;
  bool is_plain = false;
  const Datum batch = slot_getattr(state.stored, state.stored_columns->natts, &is_plain);
  if (is_plain) return true;
  auto* bytes = reinterpret_cast<varlena*>(DatumGetPointer(batch));
  state.batch = reinterpret_cast<const std::byte*>(VARDATA_ANY(bytes));
  state.rows = static_cast<int64_t>(VARSIZE_ANY_EXHDR(bytes) / state.row_size);
  state.row = forward ? 0 : state.rows - 1;
  return true;
}

// Null at the end.
TupleTableSlot* next_row(State& state) {
  const ScanState* node = &state.node.ss;
  TupleTableSlot* slot = node->ss_ScanTupleSlot;
  const bool forward = ScanDirectionIsForward(node->ps.state->es_direction);
  state.row += forward ? 1 : -1;
  if (unlikely(state.row < 0 || state.row >= state.rows) && !fetch_tuple(state, forward)) return nullptr;

  const int count = slot->tts_tupleDescriptor->natts;
  for (int i = 0; i < count; ++i) {
    const ScanColumn& column = state.columns[i];
    if (unlikely(state.batch == nullptr)) {
      slot->tts_values[i] = state.stored->tts_values[column.index];
      slot->tts_isnull[i] = state.stored->tts_isnull[column.index];
      continue;
    }
    const std::byte* value = state.batch + state.row * state.row_size + column.offset;
    slot->tts_values[i] =
        column.is_wide ? static_cast<Datum>(load<int64>(value)) : Int32GetDatum(load<int32>(value));
    slot->tts_isnull[i] = false;
  }
  // Its values own no memory, so the slot need not be cleared first.
  slot->tts_flags &= ~TTS_FLAG_EMPTY;
  slot->tts_nvalid = static_cast<AttrNumber>(count);
  return slot;
}

// ExecScan would take a node without a relation for a join, and give no rows when an UPDATE checks a row
// again.
TupleTableSlot* execute(CustomScanState* node) {
  PlanState& plan = node->ss.ps;
  for (;;) {
    TupleTableSlot* slot = next_row(*reinterpret_cast<State*>(node));
    if (slot == nullptr || (plan.qual == nullptr && plan.ps_ProjInfo == nullptr)) return slot;
    ResetExprContext(plan.ps_ExprContext);
    plan.ps_ExprContext->ecxt_scantuple = slot;
    if (ExecQual(plan.qual, plan.ps_ExprContext))
      return plan.ps_ProjInfo != nullptr ? ExecProject(plan.ps_ProjInfo) : slot;
    InstrCountFiltered1(node, 1);
  }
}

void end(CustomScanState* node) {
  auto* state = reinterpret_cast<State*>(node);
  ExecClearTuple(state->stored);
  if (state->store != nullptr) tuplestore_end(std::exchange(state->store, nullptr));
}

// As a function scan does, it keeps its rows unless an argument may have changed.
void rescan(CustomScanState* node) {
  auto* state = reinterpret_cast<State*>(node);
  state->rows = state->row = 0;
  const Bitmapset* changed = node->ss.ps.chgParam;
  if (changed != nullptr && (state->has_subquery || bms_overlap(changed, state->parameters))) end(node);
  if (state->store != nullptr) tuplestore_rescan(state->store);
}

void explain(CustomScanState* node, List* ancestors, ExplainState* output) {
  FuncExpr* call = call_of(plan_of(node));
  ExplainPropertyText("Function", get_func_name(call->funcid), output);
  if (!output->verbose) return;
  List* names = set_deparse_context_plan(output->deparse_cxt, node->ss.ps.plan, ancestors);
  ExplainPropertyText("Function Call", deparse_expression(reinterpret_cast<Node*>(call), names, true, false),
                      output);
}

Node* create_state(CustomScan* /*plan*/) {
  static const CustomExecMethods methods = [] {
    CustomExecMethods all{};
    all.CustomName = kName;
    all.BeginCustomScan = begin;
    all.ExecCustomScan = execute;
    all.EndCustomScan = end;
    all.ReScanCustomScan = rescan;
    all.ExplainCustomScan = explain;
    return all;
  }();
  auto* state = static_cast<State*>(palloc0(sizeof(State)));
  NodeSetTag(state, T_CustomScanState);
  state->node.methods = &methods;
  return reinterpret_cast<Node*>(state);
}

const CustomScanMethods kScanMethods{kName, create_state};

// The columns that the rest of the query uses, in the order in which it wants them.
List* used_columns(const RelOptInfo* rel, const PathTarget* target, List* clauses) {
  constexpr int kEverywhere = PVC_RECURSE_PLACEHOLDERS;
  List* all = list_concat(pull_var_clause(reinterpret_cast<Node*>(target->exprs), kEverywhere),
                          pull_var_clause(reinterpret_cast<Node*>(clauses), kEverywhere));
  List* used = NIL;
  for (int i = 0; i < list_length(all); ++i) {
    auto* column = static_cast<Var*>(list_nth(all, i));
    if (static_cast<Index>(column->varno) == rel->relid) used = list_append_unique(used, column);
  }
  return used;
}

Plan* create_plan(PlannerInfo* /*root*/, RelOptInfo* rel, CustomPath* path, List* targets, List* clauses,
                  List* /*children*/) {
  CustomScan* plan = makeNode(CustomScan);
  plan->scan.plan.targetlist = targets;
  plan->scan.plan.qual = extract_actual_clauses(clauses, false);
  plan->flags = path->flags;
  plan->methods = &kScanMethods;
  plan->custom_exprs = path->custom_private;
  const List* used = used_columns(rel, path->path.pathtarget, plan->scan.plan.qual);
  for (int i = 0; i < list_length(used); ++i) {
    auto* column = static_cast<Expr*>(copyObjectImpl(list_nth(used, i)));
    plan->custom_scan_tlist = lappend(
        plan->custom_scan_tlist, makeTargetEntry(column, static_cast<AttrNumber>(i + 1), nullptr, false));
  }
  return &plan->scan.plan;
}

// Null unless the node can read it.
FuncExpr* scannable_call(const RelOptInfo* rel, const RangeTblEntry* entry) {
  if (entry->rtekind != RTE_FUNCTION || entry->funcordinality || list_length(entry->functions) != 1 ||
      rel->reloptkind != RELOPT_BASEREL || !is_row_scan_enabled())
    return nullptr;
  Node* expression = static_cast<RangeTblFunction*>(linitial(entry->functions))->funcexpr;
  if (!IsA(expression, FuncExpr)) return nullptr;
  auto* call = reinterpret_cast<FuncExpr*>(expression);
  const Oid support = get_func_support(call->funcid);
  if (support == InvalidOid || get_func_namespace(support) != get_namespace_oid("roadnet_data", true) ||
      numeric_columns_of(call) == nullptr)
    return nullptr;
  const List* used = used_columns(rel, rel->reltarget, extract_actual_clauses(rel->baserestrictinfo, false));
  for (int i = 0; i < list_length(used); ++i) {
    if (static_cast<Var*>(list_nth(used, i))->varattno <= 0) return nullptr;  // the whole row
  }
  return call;
}

const CustomPathMethods kPathMethods{kName, create_plan, nullptr};

// The path keeps the type of a function scan for now. Joins are costed by that, and must not change.
void offer_path(PlannerInfo* root, RelOptInfo* rel, Index number, RangeTblEntry* entry) {
  if (next_scan_hook != nullptr) next_scan_hook(root, rel, number, entry);
  FuncExpr* call = scannable_call(rel, entry);
  for (int i = 0; call != nullptr && i < list_length(rel->pathlist); ++i) {
    const auto* plain = static_cast<::Path*>(list_nth(rel->pathlist, i));
    if (plain->pathtype != T_FunctionScan) continue;
    CustomPath* path = makeNode(CustomPath);
    path->path = *plain;
    NodeSetTag(path, T_CustomPath);
    path->flags = CUSTOMPATH_SUPPORT_BACKWARD_SCAN | CUSTOMPATH_SUPPORT_PROJECTION;
    path->custom_private = lappend(NIL, call);
    path->methods = &kPathMethods;
    lfirst(list_nth_cell(rel->pathlist, i)) = path;
  }
}

// The query's own columns may have been put on top of a path by now.
::Path* scan_under(::Path* path) {
  for (;;) {
    if (IsA(path, ProjectionPath)) {
      path = reinterpret_cast<ProjectionPath*>(path)->subpath;
    } else if (IsA(path, ProjectSetPath)) {
      path = reinterpret_cast<ProjectSetPath*>(path)->subpath;
    } else {
      return path;
    }
  }
}

void settle_paths(PlannerInfo* root, UpperRelationKind stage, RelOptInfo* input, RelOptInfo* output,
                  void* extra) {
  if (next_upper_hook != nullptr) next_upper_hook(root, stage, input, output, extra);
  for (int number = 1; stage == UPPERREL_FINAL && number < root->simple_rel_array_size; ++number) {
    const RelOptInfo* rel = root->simple_rel_array[number];
    for (int i = 0; rel != nullptr && rel->rtekind == RTE_FUNCTION && i < list_length(rel->pathlist); ++i) {
      ::Path* path = scan_under(static_cast<::Path*>(list_nth(rel->pathlist, i)));
      if (IsA(path, CustomPath) && reinterpret_cast<CustomPath*>(path)->methods == &kPathMethods)
        path->pathtype = T_CustomScan;
    }
  }
}

}  // namespace

void install_row_scan() {
  RegisterCustomScanMethods(&kScanMethods);
  next_scan_hook = std::exchange(set_rel_pathlist_hook, offer_path);
  next_upper_hook = std::exchange(create_upper_paths_hook, settle_paths);
}

const Node* call_scanned_by(const Plan* plan) {
  if (!IsA(plan, CustomScan)) return nullptr;
  const auto* scan = reinterpret_cast<const CustomScan*>(plan);
  return scan->methods == &kScanMethods ? reinterpret_cast<const Node*>(call_of(scan)) : nullptr;
}

size_t batched_row_size(TupleDesc description) {
  const auto* last = TupleDescAttr(description, description->natts - 1);
  return last->atttypid == BYTEAOID && last->atttypmod > 0 ? last->atttypmod : 0;
}

}  // namespace roadnet::pg
