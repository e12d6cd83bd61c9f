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
    if (given == Stops::kArray && arguments.is_null(1)) return;
    std::optional<pg::AvoidedArea> area;
    if (const std::optional<Datum> shape = point(static_cast<int>(given) + 2))
      area.emplace(reader->edges(), lines, *shape);
    Router router(reader->network(), kAutoMethod, Wanted::kPaths,
                  area ? area->edges() : std::vector<EdgeId>());
    found = pg::find_route(router, snapper,
                           given == Stops::kArray ? stops(1) : locations_of(std::array{point(1), point(2)}),
                           area ? &*area : nullptr);
  }

  std::optional<pg::FoundRoute> found;
};

Datum as_line(RouteCall&& call) {
  if (call.found) call.add_route_row(*call.found);
  return pg::Rows::done();
}

Datum as_steps(RouteCall&& call) {
  if (!call.found) return pg::Rows::done();
  const pg::DrawnRoute route = pg::draw_route(call.lines, call.found->legs);
  Cost so_far = 0;
  for (const pg::RouteStep& step : route.steps) {
    so_far += step.cost;
    call.rows.add({call.sequence.next(), step.edge, step.cost, so_far, call.geometry(route.line_of(step))});
  }
  return pg::Rows::done();
}

}  // namespace

ROADNET_FUNCTION(snap) {
  MapCall call(arguments, 2);
  const Landing landing = call.snapper.snap(call.snapper.locate(call.point(1))).landing(true);
  if (landing.stop.places.empty()) return pg::Rows::done();
  const Place& place = landing.stop.places.front();
  const double drawn_fraction =
      call.lines.is_drawn_backwards(place.edge) ? 1 - place.fraction : place.fraction;
  const Points spot = call.lines.cut({place.edge, place.fraction, place.fraction, 0});
  call.rows.add({1, place.edge.id, drawn_fraction, landing.offset, call.geometry(std::span(spot).first(1))});
  return pg::Rows::done();
}

ROADNET_FUNCTION(route) { return as_line({arguments, Stops::kTwoPoints}); }
ROADNET_FUNCTION(route_via) { return as_line({arguments, Stops::kArray}); }
ROADNET_FUNCTION(route_steps) { return as_steps({arguments, Stops::kTwoPoints}); }
ROADNET_FUNCTION(route_steps_via) { return as_steps({arguments, Stops::kArray}); }

}  // namespace roadnet::api
