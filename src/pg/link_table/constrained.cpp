#include "pg/link_table/constrained.h"

#include <cmath>

#include "pg/catalog/access.h"
#include "pg/catalog/row_costs.h"
#include "pg/catalog/sources.h"
#include "pg/network/reader.h"
#include "pg/runtime/settings.h"
#include "pg/store/change_marks.h"

extern "C" {
#include <optimizer/cost.h>
}

namespace roadnet::pg {
namespace {

// A lookup takes about as long as scanning this many rows.
constexpr double kRowsPerSearchedVertex = 8;
constexpr double kLeastSearchedVertices = 20'000;
constexpr double kSmallTableCost = 100;

std::optional<std::string> checked(const std::optional<std::string>& text, const char* argument) {
  return text ? std::optional(checked_expression(*text, argument)) : std::nullopt;
}

Definition with_visible_edges(const std::string& network) {
  Definition definition = visible_definition(network);
  require_edges_visible(definition);
  return definition;
}

}  // namespace

ConstrainedEdges::ConstrainedEdges(const std::string& network, const Constraints& constraints)
    : definition_(with_visible_edges(network)),
      decoder_(definition_),
      sql_{checked(constraints.condition, "condition"), checked(constraints.cost, "cost_expression"),
           checked(constraints.reverse_cost, "reverse_cost_expression"),
           checked(constraints.spend, "budget_expression")} {
  if (definition_.has_turns() || definition_.cost_options().may_have_reluctance) open_stored();
  std::string rows = select_sql(equals_sql(definition_, Role::kSource, RescannableQuery::kParameter));
  is_indexed_ = has_index_on(definition_.edges, definition_.column(Role::kSource));
  if (definition_.can_reverse() || sql_.reverse_cost) {
    rows += " UNION ALL " + select_sql(equals_sql(definition_, Role::kTarget, RescannableQuery::kParameter));
    is_indexed_ = is_indexed_ && has_index_on(definition_.edges, definition_.column(Role::kTarget));
  }
  around_.emplace(RescannableQuery::for_each_parameter(rows));
  all_.emplace(select_sql("true"));
  choose_pricing();
}

// A role that sees only some edges may search those, but no route can be right without every rule.
void ConstrainedEdges::open_stored() {
  if (definition_.turns != InvalidOid) require_reader(definition_, definition_.inputs().back());
  NetworkTables& tables = tables_.emplace(definition_, GetActiveSnapshot());
  graph_ = open_turns(tables);
  if (graph_) turns_.emplace(graph_->movements());
  if (definition_.turns != InvalidOid && is_marked_changed(tables.base().graph(), GetActiveSnapshot()))
    warn_out_of_date(definition_.name);
}

// The stored weighing suits only the network's own costs, as they were when it last followed them.
void ConstrainedEdges::choose_pricing() {
  CostOptions options = definition_.cost_options();
  const bool has_own_costs = sql_.cost || sql_.reverse_cost;
  if (has_own_costs) options.cost_step = 0;
  Survey survey(definition_.name, options);
  if (survey.is_needed() && tables_) {
    if (!has_own_costs && follows_writes(definition_) &&
        !is_marked_changed(tables_->base().graph(), GetActiveSnapshot())) {
      pricing_ = open_roads(*tables_).pricing;
      return;
    }
    all_->run(0, [&](SqlRow row) { survey.add(with_own_costs(row, decoder_.decode(row))); });
    if (graph_) {
      survey.add_turn({graph_->header.u_turn_cost().value_or(0)});
      RuleBook(*graph_->rules, graph_->header).for_each([&](const TurnRule& rule) {
        survey.add_turn({rule.cost, rule.reluctance});
      });
    }
  }
  pricing_ = survey.choose(Weighing());
}

std::string ConstrainedEdges::select_sql(const std::string& filter) const {
  std::string columns = decoder_.select_list();
  const std::string condition = sql_.condition.value_or("true");
  for (const auto& expression : {sql_.cost, sql_.reverse_cost, sql_.spend}) {
    const std::string value = expression.value_or("NULL") + "::pg_catalog.float8";
    columns += turns_ ? concat(", CASE WHEN ", condition, " THEN ", value, " END") : ", " + value;
  }
  return concat("SELECT ", columns, ", ", turns_ ? condition + " IS TRUE" : "true", " FROM ",
                qualified_name(definition_.edges), " e WHERE ", filter, turns_ ? "" : " AND " + condition);
}

double ConstrainedEdges::number(SqlRow row, int place, const char* argument, double if_null,
                                EdgeId edge) const {
  const int column = decoder_.column_count() + place;
  const double value = row.is_null(column) ? if_null : DatumGetFloat8(row[column]);
  if (!std::isnan(value)) return value;
  throw Error(sqlstate::kInvalidParameter, concat(argument, " is NaN for edge ", edge), "Make it a number.");
}

EdgeRow ConstrainedEdges::with_own_costs(SqlRow row, EdgeRow edge) const {
  const EdgeRow stored = edge;
  const auto cost = [&](int place, const char* argument) {
    const double value = number(row, place, argument, kInfinity, edge.id);
    return value < 0 ? kInfinity : std::abs(value);
  };
  if (sql_.cost) {
    const Cost own = cost(0, "cost_expression");
    if (sql_.reverse_cost || edge.cost < kInfinity) edge.cost = own;
    if (edge.reverse_cost < kInfinity) edge.reverse_cost = own;
  }
  if (sql_.reverse_cost) edge.reverse_cost = cost(1, "reverse_cost_expression");
  // A query's costs may open what a network closes, but not what a variant does.
  if (definition_.is_variant() && stored.cost == kInfinity) edge.cost = kInfinity;
  if (definition_.is_variant() && stored.reverse_cost == kInfinity) edge.reverse_cost = kInfinity;
  if (!definition_.directed) take_better_direction(edge);
  return edge;
}

void ConstrainedEdges::add_row(SqlRow row, std::optional<VertexId> only_from, layout::TableSearch& search) {
  const EdgeRow stored = decoder_.decode_base(row);
  Edge edge = weighed(with_own_costs(row, decoder_.vary(row, stored)), pricing_.weighing);
  const double spend = number(row, 2, "budget_expression", 0, edge.id);
  if (spend < 0) {
    throw Error(sqlstate::kInvalidParameter, concat("budget_expression is negative for edge ", edge.id),
                "Make it 0 or more.");
  }
  if (!DatumGetBool(row[decoder_.column_count() + 3])) edge.cost = edge.reverse_cost = kInfinity;
  const bool is_one_way = std::max(stored.cost, stored.reverse_cost) == kInfinity;
  const auto add = [&](VertexId from, VertexId to, Cost travel, Cost own, bool reversed) {
    const bool matters = turns_ ? std::min(travel, own) < kInfinity : travel < kInfinity && from != to;
    if (matters && only_from.value_or(from) == from)
      search.add({from, to, edge.id, travel, spend, reversed && from == to, is_one_way});
  };
  add(edge.source, edge.target, edge.cost, stored.cost, false);
  add(edge.target, edge.source, edge.reverse_cost, stored.reverse_cost, true);
}

// Like the planner, it turns to one scan where lookups do not pay: without indexes, or after very many.
bool ConstrainedEdges::fetch(VertexId vertex, layout::TableSearch& search) {
  const bool lacks_indexes =
      !is_indexed_ && all_->cost() > kSmallTableCost && around_->cost() > all_->cost() / 2;
  if (lacks_indexes && is_first_in_statement("no index " + definition_.name)) {
    notice(concat("the ends of ", qualified_name(definition_.edges),
                  " are not indexed, so the search reads all its rows"),
           call_text("cluster_links", definition_.name));
  }
  const bool is_wide = enable_seqscan &&
                       ++lookups_ > std::max(kLeastSearchedVertices, all_->rows() / kRowsPerSearchedVertex) &&
                       search.has_room_for(static_cast<uint64_t>(2 * all_->rows()));
  if (lacks_indexes || is_wide) {
    all_->run(0, [&](SqlRow row) { add_row(row, std::nullopt, search); });
    return true;
  }
  around_->run(vertex, [&](SqlRow row) { add_row(row, vertex, search); });
  return false;
}

layout::TableSearch ConstrainedEdges::search_from(VertexId start, double budget) {
  return {[this](VertexId vertex, layout::TableSearch& search) { return fetch(vertex, search); },
          turns_ ? &*turns_ : nullptr,
          pricing_,
          start,
          budget,
          search_memory()};
}

bool ConstrainedEdges::has_vertex(VertexId id) {
  bool found = false;
  for_each_row(concat("SELECT FROM ", qualified_name(definition_.edges), " e WHERE ",
                      equals_sql(definition_, Role::kSource, "$1"), " OR ",
                      equals_sql(definition_, Role::kTarget, "$1"), " LIMIT 1"),
               std::array{Parameter{INT8OID, Int64GetDatum(id)}}, [&](SqlRow) { found = true; });
  if (!found) warn_of_missing(definition_.name, std::array{id});
  return found;
}

}  // namespace roadnet::pg
