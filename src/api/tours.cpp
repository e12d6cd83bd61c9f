#include <cmath>

#include "api/entry.h"
#include "api/map_call.h"
#include "query/trip.h"

namespace roadnet::api {
namespace {

// From round_trip and, after it, fixed_end.
TourShape shape_argument(const pg::Arguments& arguments, int place) {
  return {arguments.boolean(place, true), arguments.boolean(place + 1, false)};
}

// NULL and negative cells have no route, as in an edge table.
TourCosts costs_argument(const pg::Arguments& arguments, int place) {
  if (arguments.is_null(place)) return {};
  ArrayType* array = pg::call([&] { return DatumGetArrayTypeP(arguments.datum(place)); });
  if (ARR_NDIM(array) == 0) return {};
  if (ARR_NDIM(array) != 2 || ARR_DIMS(array)[0] != ARR_DIMS(array)[1]) {
    throw Error(
        sqlstate::kArrayShape, "costs is not a square matrix",
        "Pass a row and a column for each stop, as roadnet.distance_array(network, vids, vids) does.");
  }
  const size_t stops = ARR_DIMS(array)[0];
  require_tour_size(stops);
  std::vector<Cost> cells(stops * stops, kInfinity);
  const auto* values = reinterpret_cast<const Cost*>(ARR_DATA_PTR(array));
  const bits8* present = ARR_NULLBITMAP(array);
  for (size_t cell = 0; cell < cells.size(); ++cell) {
    if (present != nullptr && (present[cell / 8] >> cell % 8 & 1) == 0) continue;
    const Cost cost = *values++;
    if (std::isnan(cost)) {
      throw Error(sqlstate::kInvalidParameter,
                  concat("the cost from point ", cell / stops + 1, " to point ", cell % stops + 1, " is NaN"),
                  "Use NULL where there is no route.");
    }
    if (cost >= 0) cells[cell] = cost;
  }
  for (size_t stop = 0; stop < stops; ++stop) cells[stop * stops + stop] = 0;
  return TourCosts::of_stops(stops, std::move(cells));
}

}  // namespace

ROADNET_FUNCTION(shortest_tour) {
  pg::Rows rows(arguments);
  const TourCosts costs = costs_argument(arguments, 0);
  if (costs.stops() == 0) return pg::Rows::done();
  const TourShape shape = shape_argument(arguments, 1);
  const Tour tour = find_tour(costs, shape);
  if (tour.cost == kInfinity) throw_no_tour(costs, shape, tour);
  pg::Sequence sequence;
  Cost so_far = 0;
  uint32_t before = 0;
  for (const uint32_t stop : tour.order) {
    const Cost cost = costs.at(std::exchange(before, stop), stop);
    so_far += cost;
    rows.add({sequence.next(), static_cast<int32_t>(stop + 1), cost, so_far});
  }
  return pg::Rows::done();
}

ROADNET_FUNCTION(trip) {
  MapCall call(arguments, 4);
  require_tour_size(arguments.elements(1).size());
  const MatrixSide side = call.matrix_side(1);
  if (side.points.empty()) return pg::Rows::done();
  for (size_t i = 0; i < side.points.size(); ++i) {
    if (!side.points[i].nearest.stop.places.empty()) continue;
    throw Error(sqlstate::kInvalidParameter, concat("point ", i + 1, " is NULL, empty or far from any road"),
                "Leave it out, or raise max_snap.");
  }
  Router router(call.reader->network(), kAutoMethod, Wanted::kPaths);
  const Trip trip = find_trip(router, side, shape_argument(arguments, 2));
  Cost so_far = 0;
  for (size_t i = 0; i < trip.order.size(); ++i) {
    const pg::DrawnRoute leg = i == 0 ? pg::DrawnRoute() : pg::draw_route(call.lines, {&trip.legs[i - 1], 1});
    so_far += leg.cost();
    call.rows.add({call.sequence.next(), static_cast<int32_t>(trip.order[i] + 1), leg.cost(), so_far,
                   call.geometry(pg::whole_line(call.lines, leg, trip.stops[i]))});
  }
  return pg::Rows::done();
}

}  // namespace roadnet::api
