#include "query/alternatives.h"

#include "api/entry.h"
#include "api/map_call.h"
#include "api/path_rows.h"

namespace roadnet::api {
namespace {

// From k, max_stretch and max_overlap, which both functions have in the same places.
AlternativeLimits limits_of(const pg::Arguments& arguments) {
  const auto number = [&](int i, double if_null) {
    return arguments.is_null(i) ? if_null : DatumGetFloat8(arguments.datum(i));
  };
  const AlternativeLimits limits{arguments.positive(3, "k", 3), number(4, 1.25), number(5, 0.8)};
  if (limits.count > kMostAlternatives) {
    throw Error(sqlstate::kLimitExceeded, concat("k is at most ", kMostAlternatives, ", not ", limits.count),
                "Ask for fewer routes. Roads seldom have more than a few sensible ones.");
  }
  if (!(limits.max_stretch >= 1)) {
    throw Error(sqlstate::kInvalidParameter, concat("invalid value for max_stretch: ", limits.max_stretch),
                "Use a number that is 1 or more: 1.25 allows a quarter more than the best route's cost.");
  }
  if (!(limits.max_overlap >= 0 && limits.max_overlap <= 1)) {
    throw Error(sqlstate::kInvalidParameter, concat("invalid value for max_overlap: ", limits.max_overlap),
                "Use a number from 0 to 1.");
  }
  return limits;
}

}  // namespace

ROADNET_FUNCTION(path_alternatives) {
  const auto reader = pg::Reader::open(arguments.network());
  const AlternativeLimits limits = limits_of(arguments);
  Network& network = reader->network();
  PathRows<NumberedPathRow> rows(arguments);
  const auto [source, target] = reader->find_both(arguments.id(1), arguments.id(2));
  if (!is_searchable({source, target})) return rows.finish();
  Router router(network, kAutoMethod, Wanted::kPaths);
  const std::array stops{Stop{source}, Stop{target}};
  std::optional<Leg> best = std::move(find_legs(router, stops)[0]);
  if (!best) return rows.finish();
  int32_t number = 0;
  for (Alternative& route :
       find_alternatives(network, router, stops[0], stops[1], std::move(*best), limits)) {
    Path path = path_of(network, std::move(route.leg));
    ++number;
    for (NumberedPathRow& row : rows.add(arguments.id(1), arguments.id(2), path)) row.path_id = number;
  }
  return rows.finish();
}

ROADNET_FUNCTION(route_alternatives) {
  MapCall call(arguments, 6);
  const AlternativeLimits limits = limits_of(arguments);
  Network& network = call.reader->network();
  Router router(network, kAutoMethod, Wanted::kPaths);
  const std::optional<pg::FoundRoute> best = pg::find_route(
      router, call.snapper, call.locations_of(std::array{call.point(1), call.point(2)}), nullptr);
  if (!best) return pg::Rows::done();
  for (const Alternative& route :
       find_alternatives(network, router, best->stops[0], best->stops[1], best->legs[0], limits)) {
    const Points line =
        pg::whole_line(call.lines, pg::draw_route(call.lines, {&route.leg, 1}), best->stops[0]);
    call.rows.add(
        {call.sequence.next(), route.cost, call.lines.length(line), route.overlap, call.geometry(line)});
  }
  return pg::Rows::done();
}

}  // namespace roadnet::api
