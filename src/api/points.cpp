#include "api/entry.h"
#include "api/map_call.h"
#include "pg/gis/route_steps.h"
#include "query/legs.h"

namespace roadnet::api {
namespace {

// Routes go through an array of points, or between two. The value is the place of max_snap.
enum class Stops { kArray = 2, kTwoPoints = 3 };

struct RouteCall : MapCall {
  RouteCall(const pg::Arguments& call_arguments, Stops given)
      : MapCall(call_arguments, static_cast<int>(given)) {
    std::vector<EdgeId> avoided;
    if (const std::optional<Datum> area = point(static_cast<int>(given) + 2))
      avoided = lines.edges_meeting(*area);
    snapper.pass_over(avoided);
    if (given == Stops::kArray && arguments.is_null(1)) return;
    const auto points = given == Stops::kArray ? arguments.elements(1) : std::vector{point(1), point(2)};
    if (points.size() < 2) {
      throw Error(sqlstate::kInvalidParameter, "a route needs at least two points",
                  "Pass its start, any stops, and its end.");
    }
    stops = stops_at(points);
    if (std::ranges::any_of(stops, [](const Stop& stop) { return stop.places.empty(); })) return;
    Router router(reader->network(), kAutoMethod, Wanted::kPaths, std::move(avoided));
    steps = pg::route_steps(router, lines, stops);
  }

  std::vector<Stop> stops;
  std::optional<std::vector<pg::RouteStep>> steps;
};

Datum as_line(RouteCall&& call) {
  if (!call.steps) return pg::Rows::done();
  const Place& start = call.stops.front().places.front();
  Points line{call.lines.cut({start.edge, start.fraction, start.fraction, 0}).at(0)};
  Cost cost = 0;
  for (const pg::RouteStep& step : *call.steps) {
    cost += step.cost;
    for (const Point point : step.line) {
      if (point != line.back()) line.push_back(point);
    }
  }
  if (line.size() == 1) line.push_back(line.front());
  const Datum geometry = call.lines.geometry(line);
  call.rows.add({1, cost, call.lines.length(geometry), pg::Value::of(geometry)});
  return pg::Rows::done();
}

Datum as_steps(RouteCall&& call) {
  if (!call.steps) return pg::Rows::done();
  Cost so_far = 0;
  for (const pg::RouteStep& step : *call.steps) {
    so_far += step.cost;
    call.rows.add({call.sequence.next(), step.edge, step.cost, so_far, call.geometry(step.line)});
  }
  return pg::Rows::done();
}

struct MatrixRow {
  int32_t seq;
  int32_t start_index;
  int32_t end_index;
  Cost agg_cost;
};

}  // namespace

ROADNET_FUNCTION(snap) {
  MapCall call(arguments, 2);
  if (const std::optional<pg::Snapped> snapped = call.snapper.snap(call.point(1))) {
    call.rows.add({1, snapped->place.edge.id, snapped->drawn_fraction, snapped->distance,
                   call.geometry({snapped->point})});
  }
  return pg::Rows::done();
}

ROADNET_FUNCTION(route) { return as_line({arguments, Stops::kTwoPoints}); }
ROADNET_FUNCTION(route_via) { return as_line({arguments, Stops::kArray}); }
ROADNET_FUNCTION(route_steps) { return as_steps({arguments, Stops::kTwoPoints}); }
ROADNET_FUNCTION(route_steps_via) { return as_steps({arguments, Stops::kArray}); }

ROADNET_FUNCTION(route_matrix) {
  MapCall call(arguments, 3);
  const std::vector<Stop> starts = call.stops_at(arguments.elements(1));
  const std::vector<Stop> ends = call.stops_at(arguments.elements(2));
  Router router(call.reader->network(), kAutoMethod, Wanted::kMatrix);
  std::vector<MatrixRow> routed;
  stop_matrix(router, starts, ends, [&](size_t start, std::span<const Cost> costs) {
    for (size_t end = 0; end < costs.size(); ++end) {
      const MatrixRow row{call.sequence.next(), static_cast<int32_t>(start + 1),
                          static_cast<int32_t>(end + 1), costs[end]};
      if (row.agg_cost < kInfinity) {
        routed.push_back(row);
        continue;
      }
      call.rows.add_packed(std::exchange(routed, {}));
      call.rows.add({row.seq, row.start_index, row.end_index, std::nullopt});
    }
    call.rows.add_packed(std::exchange(routed, {}));
  });
  return pg::Rows::done();
}

}  // namespace roadnet::api
