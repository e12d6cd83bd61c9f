#include <cmath>

#include "api/direction.h"
#include "api/entry.h"
#include "api/isochrone.h"
#include "api/map_call.h"
#include "api/path_rows.h"
#include "pg/link_table/constrained.h"
#include "pg/link_table/row_conditions.h"
#include "pg/runtime/settings.h"

extern "C" {
#include <datatype/timestamp.h>
}

namespace roadnet::api {
namespace {

struct ConditionalCall {
  ConditionalCall(pg::Reader& reader, const pg::Conditions& given, std::optional<double> clock,
                  double budget = kInfinity)
      : conditions(reader.edges(), given, reader.network().roads().header.edge_count),
        router(reader.network(), [this](EdgeId edge) -> const RowTerms& { return conditions.of(edge); },
               clock, {budget, pg::search_memory()}) {}

  pg::RowConditions conditions;
  ConditionalRouter router;
};

// In seconds after the start of a Monday. The slowdown column follows the time.
std::optional<double> clock_of(const pg::Arguments& arguments, int place) {
  if (arguments.is_null(place) != arguments.is_null(place + 1)) {
    throw Error(sqlstate::kInvalidParameter, "depart_at and slowdown_column go together",
                "Pass both, or neither.");
  }
  if (arguments.is_null(place)) return std::nullopt;
  const Timestamp time = DatumGetInt64(arguments.datum(place));
  if (TIMESTAMP_NOT_FINITE(time))
    throw Error(sqlstate::kInvalidParameter, "depart_at is infinite",
                "Pass a local date and time, such as '2026-03-02 08:00'.");
  constexpr int64_t kWeek = 7 * USECS_PER_DAY;
  constexpr int64_t kEpochAfterMonday = 5 * USECS_PER_DAY;
  return static_cast<double>((time % kWeek + kWeek + kEpochAfterMonday) % kWeek) / USECS_PER_SEC;
}

// The arguments from 3 on are condition, penalty_expression, depart_at and slowdown_column.
ConditionalCall conditions_on_map(MapCall& call) {
  const pg::Arguments& arguments = call.arguments;
  return {
      *call.reader,
      {.condition = arguments.text(3), .penalty = arguments.text(4), .slowdown_column = arguments.text(6)},
      clock_of(arguments, 5)};
}

Datum path_rows(const pg::Arguments& arguments, pg::Reader& reader, ConditionalCall& call) {
  PathRows<PathRow> rows(arguments);
  const auto [source, target] = reader.find_both(arguments.id(1), arguments.id(2));
  Path path = call.router.path(source, target);
  rows.add(arguments.id(1), arguments.id(2), path);
  call.conditions.close();
  return rows.finish();
}

// Null if the search must read the table itself, or is quicker that way because only the ends are indexed.
std::shared_ptr<pg::Reader> guided_reader(const pg::Arguments& arguments) {
  if (!arguments.is_null(4) || !arguments.is_null(5)) return nullptr;
  auto reader = pg::Reader::open_if_current(std::string(arguments.network()));
  if (!reader || !has_estimates(reader->network())) return nullptr;
  const pg::Definition& definition = reader->edges();
  const auto is_indexed = [&](pg::Role role) {
    return pg::has_index_on(definition.edges, definition.column(role));
  };
  return is_indexed(pg::Role::kId) || !is_indexed(pg::Role::kSource) ? reader : nullptr;
}

pg::RouteRules rules_of(ConditionalRouter& router) {
  return {[&](std::span<const Stop> stops) { return std::vector{router.leg(stops[0], stops[1])}; },
          [&](Stop& stop) {
            std::erase_if(stop.places, [&](const Place& place) { return !router.is_usable(place.edge); });
          },
          [&](const StoredEdge& edge) { return router.is_usable(edge); },
          "on a road for which the condition is false or NULL",
          "If the column can be NULL, use coalesce. Otherwise move the point, or let it move further by "
          "raising roadnet.island_reach.",
          "If roadnet.route finds one, the condition cuts a point off. Rows for which it is NULL are left "
          "out too."};
}

}  // namespace

ROADNET_FUNCTION(constrained_path) {
  if (arguments.is_null(6) != arguments.is_null(7)) {
    throw Error(sqlstate::kInvalidParameter, "budget_expression and budget go together",
                "Pass both, or neither.");
  }
  const double budget = arguments.non_negative(7, "budget", kInfinity);
  if (const auto reader = guided_reader(arguments)) {
    ConditionalCall call(*reader, {.condition = arguments.text(3), .spend = arguments.text(6)}, std::nullopt,
                         budget);
    return path_rows(arguments, *reader, call);
  }
  PathRows<PathRow> rows(arguments);
  pg::ConstrainedEdges edges(std::string(arguments.network()),
                             {arguments.text(3), arguments.text(4), arguments.text(5), arguments.text(6)});
  const std::optional<VertexId> start = arguments.id(1);
  const std::optional<VertexId> end = arguments.id(2);
  if (start && end && edges.has_vertex(*start) && edges.has_vertex(*end)) {
    Path path = edges.search_from(*start, budget).path_to(*end);
    rows.add(start, end, path);
  }
  edges.close();
  return rows.finish();
}

ROADNET_FUNCTION(constrained_distances_from) {
  const Cost max_cost = arguments.non_negative(2, "max_cost", kInfinity);
  pg::Rows rows(arguments);
  pg::ConstrainedEdges edges(std::string(arguments.network()),
                             {arguments.text(3), arguments.text(4), arguments.text(5), std::nullopt});
  if (const std::optional<VertexId> start = arguments.id(1); start && edges.has_vertex(*start)) {
    edges.search_from(*start, kInfinity).tree(max_cost, [&](const std::vector<TreeEdge>& batch) {
      rows.add_packed(batch);
    });
  }
  edges.close();
  return pg::Rows::done();
}

ROADNET_FUNCTION(timed_path) {
  const auto reader = pg::Reader::open(arguments.network());
  arguments.required(3, "depart_at");
  arguments.required(4, "slowdown_column");
  ConditionalCall call(*reader, {.condition = arguments.text(5), .slowdown_column = arguments.text(4)},
                       clock_of(arguments, 3));
  return path_rows(arguments, *reader, call);
}

ROADNET_FUNCTION(constrained_route) {
  MapCall call(arguments, 7);
  ConditionalCall conditional = conditions_on_map(call);
  const auto found = pg::find_route(rules_of(conditional.router), call.snapper,
                                    call.locations_of(std::array{call.point(1), call.point(2)}));
  conditional.conditions.close();
  if (found) call.add_route_row(*found);
  return pg::Rows::done();
}

ROADNET_FUNCTION(constrained_isochrone) {
  const IsochroneOptions options(arguments, direction_of(arguments, 7), 10);
  if (options.direction == Direction::kBackward && !arguments.is_null(5)) {
    throw Error(sqlstate::kNotSupported, "depart_at is a time at the origin, so direction must be 'from'",
                "Leave out depart_at and slowdown_column, or direction.");
  }
  MapCall call(arguments, 8);
  ConditionalCall conditional = conditions_on_map(call);
  const pg::RouteRules rules = rules_of(conditional.router);
  pg::ReachedRoads reached{{}, options.direction, {}};
  for (const std::optional<Location>& location : call.snapper.locate_all(call.point(1))) {
    const Landing landing = call.snapper.origin(location, options.direction);
    if (auto stop = pg::usable_stop(rules, call.snapper, location, landing, reached.origins.size()))
      reached.origins.push_back(std::move(*stop));
  }
  if (!options.max_costs.empty())
    reached.entered =
        conditional.router.entered(reached.origins, options.direction, options.max_costs.back());
  if (!options.max_costs.empty() && !reached.origins.empty() &&
      conditional.router.is_shut_in(reached.origins, reached.entered, options.max_costs.back()) &&
      pg::is_first_in_statement("shut in")) {
    pg::warning("the condition cuts the origin off from most of the network",
                "Move the origin to a road that the condition leaves connected. Rows for which it is NULL "
                "are left out too.",
                "Its area ends where the open roads do, before the largest cost is reached.");
  }
  conditional.conditions.close();
  return isochrone_rows(call, options, std::move(reached));
}

}  // namespace roadnet::api
