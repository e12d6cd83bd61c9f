#include "pg/catalog/variation.h"

#include <cmath>
#include <iomanip>

#include "pg/catalog/row_costs.h"
#include "pg/catalog/views.h"
#include "pg/runtime/error_context.h"
#include "pg/runtime/rescannable.h"

extern "C" {
#include <access/sysattr.h>
#include <commands/view.h>
#include <executor/executor.h>
#include <nodes/nodeFuncs.h>
#include <optimizer/optimizer.h>
#include <parser/analyze.h>
#include <parser/parser.h>
#include <parser/parsetree.h>
#include <rewrite/rewriteManip.h>
#include <utils/ruleutils.h>
}

namespace roadnet::pg {
namespace {

constexpr const char* kInvalidDefinition = "42P17";
// The columns of the view. None is the name of a Role.
constexpr std::array<const char*, kTermCount> kTermNames{"condition", "cost_expression",
                                                         "reverse_cost_expression", "reluctance_expression",
                                                         "reverse_reluctance_expression"};
constexpr const char* kParentColumn = "variant_of";

size_t place_of(Term term) { return static_cast<size_t>(term); }

Index edges_in(const Query& query) {
  return static_cast<RangeTblRef*>(linitial(query.jointree->fromlist))->rtindex;
}

template <class Visit>
void for_each_column(const Query& query, Visit&& visit) {
  for (int i = 0; i < list_length(query.targetList); ++i) {
    const auto* entry = static_cast<TargetEntry*>(list_nth(query.targetList, i));
    visit(std::string_view(entry->resname == nullptr ? "" : entry->resname),
          reinterpret_cast<Node*>(entry->expr));
  }
}

// Column 0 is the whole row.
std::vector<AttrNumber> columns_in(Node* expression, Index table) {
  Bitmapset* found = nullptr;
  call([&] { pull_varattnos(expression, table, &found); });
  std::vector<AttrNumber> columns;
  for (int bit = -1; (bit = bms_next_member(found, bit)) >= 0;)
    columns.push_back(static_cast<AttrNumber>(bit + FirstLowInvalidHeapAttributeNumber));
  return columns;
}

// Copies, with the edge table as the first in the range table; null where there is none.
std::array<Node*, kTermCount> expressions_of(const Variation& variation) {
  const Query* query = view_query(variation.view, nullptr);
  if (query == nullptr && ActiveSnapshotSet()) query = view_query(variation.view, GetActiveSnapshot());
  if (query == nullptr) throw_missing(variation.view);
  std::array<Node*, kTermCount> expressions{};
  for_each_column(*query, [&](std::string_view name, Node* expression) {
    const auto* term = std::ranges::find(kTermNames, name);
    if (term == kTermNames.end()) return;
    expressions.at(term - kTermNames.begin()) = call([&] {
      auto* copy = static_cast<Node*>(copyObjectImpl(expression));
      ChangeVarNodes(copy, static_cast<int>(edges_in(*query)), 1, 0);
      return copy;
    });
  });
  return expressions;
}

Query* analyzed(const std::string& select) {
  const ErrorsIn errors(select);
  return call([&] {
    auto* parsed = static_cast<RawStmt*>(linitial(raw_parser(select.c_str(), RAW_PARSE_DEFAULT)));
    return parse_analyze_fixedparams(parsed, select.c_str(), nullptr, 0, nullptr);
  });
}

// Returns it ready to be run.
Node* require_immutable(Node* expression, const std::string& variant, Term term) {
  auto* planned =
      call([&] { return reinterpret_cast<Node*>(expression_planner(reinterpret_cast<Expr*>(expression))); });
  if (!call([&] { return contain_mutable_functions(planned); })) return planned;
  throw Error(
      kInvalidDefinition, concat(argument_for(term), " of variant \"", variant, "\" is not immutable"),
      "Use only the row's columns, constants and IMMUTABLE functions. Keep what changes in a column, and "
      "UPDATE it.",
      "Its value is stored, so it must not depend on the time, a setting or another table.");
}

void require_of_the_row(const Query& query, const std::string& variant, Term term) {
  Node* expression = reinterpret_cast<Node*>(static_cast<TargetEntry*>(linitial(query.targetList))->expr);
  const bool has_system_column =
      std::ranges::any_of(columns_in(expression, 1), [](AttrNumber column) { return column < 0; });
  const char* culprit = query.hasSubLinks      ? "a subquery"
                        : query.hasAggs        ? "an aggregate"
                        : query.hasWindowFuncs ? "a window function"
                        : query.hasTargetSRFs  ? "a function that returns a set"
                        : has_system_column    ? "a system column"
                                               : nullptr;
  if (culprit != nullptr) {
    throw Error(kInvalidDefinition, concat(argument_for(term), " of variant \"", variant, "\" has ", culprit),
                "Use only the row's own columns. Keep a value from elsewhere in a column, and UPDATE it.");
  }
  require_immutable(static_cast<Node*>(call([&] { return copyObjectImpl(expression); })), variant, term);
}

struct Evaluation {
  const char* argument;
  const char* variant;
  EdgeId edge;

  static void describe(void* erased) {
    const auto* self = static_cast<const Evaluation*>(erased);
    errcontext("%s of variant \"%s\", for edge " INT64_FORMAT, self->argument, self->variant,
               static_cast<int64>(self->edge));
  }
};

}  // namespace

const char* argument_for(Term term) { return kTermNames.at(place_of(term)); }

std::optional<Variation> read_variation(Oid view, const Query& query) {
  Variation variation{.view = view};
  const auto constant_of = [](Node* node, Oid type) {
    const auto* constant = reinterpret_cast<Const*>(node);
    return IsA(node, Const) && constant->consttype == type && !constant->constisnull
               ? std::optional(constant->constvalue)
               : std::nullopt;
  };
  std::vector<Node*> expressions;
  bool has_right_types = true;
  for_each_column(query, [&](std::string_view name, Node* node) {
    if (const auto* term = std::ranges::find(kTermNames, name); term != kTermNames.end()) {
      variation.terms.at(term - kTermNames.begin()) = true;
      has_right_types &=
          call([&] { return exprType(node); }) == (term == kTermNames.begin() ? BOOLOID : FLOAT8OID);
      expressions.push_back(node);
    } else if (const auto words = constant_of(node, TEXTOID);
               words && (name == "network" || name == kParentColumn)) {
      (name == "network" ? variation.name : variation.parent) =
          call([&] { return TextDatumGetCString(*words); });
    } else if (const auto flag = constant_of(node, BOOLOID); flag && name == "keep_turn_costs") {
      variation.keeps_turn_costs = DatumGetBool(*flag);
    } else if (const auto number = constant_of(node, FLOAT8OID); number && name == "cost_step") {
      variation.cost_step = DatumGetFloat8(*number);
    }
  });
  if (variation.parent.empty() || !has_right_types || !is_cost_step(variation.cost_step) ||
      query.hasSubLinks || query.hasAggs || query.hasWindowFuncs || query.hasTargetSRFs ||
      list_length(query.jointree->fromlist) != 1 || !IsA(linitial(query.jointree->fromlist), RangeTblRef))
    return std::nullopt;
  variation.edges = rt_fetch(edges_in(query), query.rtable)->relid;
  for (Node* expression : expressions)
    std::ranges::copy(columns_in(expression, edges_in(query)), std::back_inserter(variation.columns));
  if (std::ranges::any_of(variation.columns, [](AttrNumber column) { return column < 0; }))
    return std::nullopt;
  return variation;
}

// Parsing can run the user's code, as in the check of a domain. So it is not left to CREATE VIEW, which runs
// as the owner of our schema: that makes a view of NULLs, which is then given the query.
void store_variation(const Definition& parent, const VariantText& text) {
  const std::string from = concat(" FROM ", qualified_name(parent.edges), " e");
  std::string select = concat("SELECT e.", parent.quoted_column(Role::kId), " IS NULL AS lacks_id");
  std::string nulls = "SELECT NULL::boolean AS lacks_id";
  const auto add = [&](const std::string& value, const char* type, const char* name) {
    select += concat(", ", value, "::pg_catalog.", type, " AS ", name);
    nulls += concat(", NULL::", type, " AS ", name);
  };
  for (size_t place = 0; place < kTermCount; ++place) {
    const std::optional<std::string>& given = text.terms.at(place);
    if (!given) continue;
    const Term term = Term(place);
    std::string value = checked_expression(*given, argument_for(term));
    if (term == Term::kCondition) value = concat("(", value, " IS TRUE)");
    const char* type = term == Term::kCondition ? "bool" : "float8";
    require_of_the_row(*analyzed(concat("SELECT ", value, "::pg_catalog.", type, from)), text.name, term);
    add(value, type, argument_for(term));
  }
  add(quoted_literal(text.name), "text", "network");
  add(quoted_literal(text.parent), "text", kParentColumn);
  add(text.keeps_turn_costs ? "true" : "false", "bool", "keep_turn_costs");
  add(concat("'", std::setprecision(17), text.cost_step, "'"), "float8", "cost_step");
  Query* query = analyzed(select + from);
  const Oid view =
      create_object(text.name, kViewPart, parent.owner,
                    concat("CREATE VIEW ", kDataSchema, ".", quoted_name(object_name(text.name, kViewPart)),
                           " WITH (security_invoker) AS ", nulls));
  call([&] {
    StoreViewQuery(view, query, true);
    CommandCounterIncrement();
  });
}

VariantText text_of(const Variation& variation) {
  VariantText text{variation.name, variation.parent, {}, variation.keeps_turn_costs, variation.cost_step};
  const std::array<Node*, kTermCount> expressions = expressions_of(variation);
  for (size_t place = 0; place < kTermCount; ++place) {
    Node* expression = expressions.at(place);
    if (expression == nullptr) continue;
    if (Term(place) == Term::kCondition && IsA(expression, BooleanTest))
      expression = reinterpret_cast<Node*>(reinterpret_cast<BooleanTest*>(expression)->arg);
    text.terms.at(place) = call([&] {
      return deparse_expression(expression, deparse_context_for("e", variation.edges), false, false);
    });
  }
  return text;
}

RowVariations::RowVariations(const Definition& definition, int first_column)
    : definition_(definition), first_column_(first_column) {
  Cost cost_step = definition.cost_step;
  for (const Variation& variation : definition.variations) {
    Layer layer{&variation, {}, cost_step = variation.step_after(cost_step)};
    const std::array<Node*, kTermCount> expressions = expressions_of(variation);
    for (size_t place = 0; place < kTermCount; ++place) {
      if (expressions.at(place) != nullptr)
        layer.terms.at(place) = prepare(expressions.at(place), variation, Term(place));
    }
    layers_.push_back(layer);
  }
  if (!layers_.empty()) context_ = call([] { return CreateStandaloneExprContext(); });
}

// A function may have been altered since the variant was made.
ExprState* RowVariations::prepare(Node* expression, const Variation& variation, Term term) {
  Node* planned = require_immutable(expression, variation.name, term);
  const List* variables = call([&] { return pull_var_clause(planned, 0); });
  std::set<Var*> renumbered;  // an inlined function may use one twice
  for (int i = 0; i < list_length(variables); ++i) {
    auto* variable = static_cast<Var*>(list_nth(variables, i));
    if (!renumbered.insert(variable).second) continue;
    const auto place = std::ranges::find(columns_, variable->varattno) - columns_.begin();
    if (place == std::ssize(columns_)) {
      columns_.push_back(variable->varattno);
      select_list_ += variable->varattno == 0
                          ? concat(", CAST(e.* AS ", qualified_name(definition_.edges), ")")
                          : ", e." + quoted_name(column_name(definition_.edges, variable->varattno));
    }
    variable->varattno = static_cast<AttrNumber>(first_column_ + place + 1);
  }
  return call([&] { return ExecInitExpr(reinterpret_cast<Expr*>(planned), nullptr); });
}

std::optional<Datum> RowVariations::evaluate(const Layer& layer, Term term, EdgeId edge) {
  const Evaluation evaluation{argument_for(term), layer.variation->name.c_str(), edge};
  const ErrorCallback context(Evaluation::describe, &evaluation);
  bool is_null = false;
  const Datum value =
      call([&] { return ExecEvalExprSwitchContext(layer.terms[place_of(term)], context_, &is_null); });
  return is_null ? std::nullopt : std::optional(value);
}

// An expression is asked only about a direction that is still open, and only once for both.
void RowVariations::apply(const Layer& layer, EdgeRow& edge, bool& has_null_cost) {
  const Variation& variation = *layer.variation;
  if (std::min(edge.cost, edge.reverse_cost) == kInfinity) return;
  if (variation.has(Term::kCondition) &&
      !DatumGetBool(evaluate(layer, Term::kCondition, edge.id).value_or(0))) {
    edge.cost = edge.reverse_cost = kInfinity;
    return;
  }
  const auto for_each_direction = [&](Term forward, Term reverse, auto&& take) {
    std::optional<Datum> value;
    std::optional<Term> known;
    for (const bool is_reverse : {false, true}) {
      const Term term = is_reverse && variation.has(reverse) ? reverse : forward;
      Cost& cost = is_reverse ? edge.reverse_cost : edge.cost;
      if (!variation.has(term) || cost == kInfinity) continue;
      if (std::exchange(known, term) != term) value = evaluate(layer, term, edge.id);
      take(value, term, cost, is_reverse ? edge.reverse_reluctance : edge.reluctance);
    }
  };
  const auto what = [&](Term term) {
    return concat(argument_for(term), " of variant \"", variation.name, "\"");
  };
  for_each_direction(
      Term::kCost, Term::kReverseCost, [&](std::optional<Datum> value, Term term, Cost& cost, Cost&) {
        const double number = value ? DatumGetFloat8(*value) : -1;
        has_null_cost |= !value;
        if (std::isnan(number)) {
          throw Error(sqlstate::kInvalidParameter, concat(what(term), " is NaN for edge ", edge.id),
                      "Make it a number; a negative one closes that direction.");
        }
        cost = number < 0 ? kInfinity : std::abs(number);
      });
  for_each_direction(Term::kReluctance, Term::kReverseReluctance,
                     [&](std::optional<Datum> value, Term term, Cost& cost, Cost& reluctance) {
                       const double number = value ? DatumGetFloat8(*value) : 0;
                       if (!set_reluctance(number, cost, reluctance))
                         throw_bad_reluctance(what(term), number, edge.id);
                     });
}

bool RowVariations::apply(SqlRow row, EdgeRow& edge) {
  if (layers_.empty()) return false;
  call([&] { ResetExprContext(context_); });
  context_->ecxt_scantuple = row.slot;
  bool has_null_cost = false;
  for (const Layer& layer : layers_) {
    has_null_cost = false;  // each variant warns of its own
    apply(layer, edge, has_null_cost);
    round_costs(edge, layer.cost_step);
  }
  return has_null_cost;
}

}  // namespace roadnet::pg
