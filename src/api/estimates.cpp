#include "api/entry.h"

extern "C" {
#include <nodes/nodeFuncs.h>
#include <nodes/pathnodes.h>
#include <nodes/supportnodes.h>
#include <optimizer/optimizer.h>
#include <utils/selfuncs.h>
}

namespace roadnet::api {
namespace {

constexpr double kRowsOfPath = 200;

// Answers the planner's question of how many rows a call returns, from the lengths of its starts and ends.
Datum estimate(const pg::Arguments& arguments, double (*rows_for)(double starts, double ends)) {
  auto* request = reinterpret_cast<SupportRequestRows*>(DatumGetPointer(arguments.datum(0)));
  if (!IsA(request, SupportRequestRows) || request->root == nullptr || !IsA(request->node, FuncExpr))
    return PointerGetDatum(nullptr);
  const List* passed = reinterpret_cast<FuncExpr*>(request->node)->args;
  const auto length = [&](int argument) {
    return pg::call([&]() -> double {
      Node* value = estimate_expression_value(request->root, static_cast<Node*>(list_nth(passed, argument)));
      if (!type_is_array(exprType(value))) return 1;
#if PG_VERSION_NUM >= 170000
      return estimate_array_length(request->root, value);
#else
      return estimate_array_length(value);
#endif
    });
  };
  request->rows = rows_for(length(1), length(std::min(2, list_length(passed) - 1)));
  return PointerGetDatum(request);
}

}  // namespace

// To have a support function is all that pg/runtime/row_scan.cpp asks.
ROADNET_FUNCTION(estimate_as_declared) { return PointerGetDatum(nullptr); }
ROADNET_FUNCTION(estimate_matrix) {
  return estimate(arguments, [](double starts, double ends) { return starts * ends; });
}
ROADNET_FUNCTION(estimate_paths) {
  return estimate(arguments, [](double starts, double ends) { return starts * ends * kRowsOfPath; });
}
ROADNET_FUNCTION(estimate_batch) {
  return estimate(arguments, [](double starts, double) { return starts * kRowsOfPath; });
}

}  // namespace roadnet::api
