#pragma once

#include "pg/gis/route_steps.h"
#include "pg/runtime/rows.h"
#include "query/point_matrix.h"

namespace roadnet::api {

// What every function that takes points starts with.
struct MapCall {
  // `snap_argument` is the place of max_snap, which connected follows.
  MapCall(const pg::Arguments& call_arguments, int snap_argument)
      : arguments(call_arguments),
        reader(pg::Reader::open(arguments.network())),
        rows(arguments),
        lines(*reader),
        snapper(reader->network(), lines, arguments, snap_argument) {}

  std::optional<Datum> point(int argument) const {
    return arguments.is_null(argument) ? std::nullopt : std::optional(arguments.datum(argument));
  }
  std::vector<std::optional<Location>> locations_of(std::span<const std::optional<Datum>> points) const {
    std::vector<std::optional<Location>> locations;
    for (const std::optional<Datum>& element : points) locations.push_back(snapper.locate(element));
    return locations;
  }
  // The stops of one route, which a NULL among them makes impossible.
  std::vector<std::optional<Location>> stops(int argument) const {
    const std::vector<std::optional<Datum>> points = arguments.elements(argument);
    const auto gap = std::ranges::find(points, std::optional<Datum>());
    if (gap != points.end())
      pg::warn_of_no_route(concat("point ", gap - points.begin() + 1, " is NULL, so there is no route"),
                           "array_remove takes NULLs out of an array.");
    return locations_of(points);
  }
  MatrixSide matrix_side(int argument) {
    const auto locations = locations_of(arguments.elements(argument));
    MatrixSide side{{}, [this, locations](size_t i, const Landing& nearest) {
                      return snapper.off_island(locations[i], nearest);
                    }};
    for (const std::optional<Location>& location : locations)
      side.points.push_back({snapper.nearest(location)});
    return side;
  }
  // Those of a Point or a MultiPoint that are near a road.
  std::vector<Stop> origins(int argument, Direction direction) {
    std::vector<Stop> stops;
    for (const std::optional<Location>& location : snapper.locate_all(point(argument))) {
      if (Stop stop = snapper.origin(location, direction).stop; !stop.places.empty())
        stops.push_back(std::move(stop));
    }
    return stops;
  }
  pg::Value geometry(std::span<const Point> points) const {
    return points.empty() ? pg::Value(std::nullopt) : pg::Value::of(lines.geometry(points));
  }
  // The columns of `route`.
  void add_route_row(const pg::FoundRoute& found) {
    const pg::DrawnRoute route = pg::draw_route(lines, found.legs);
    const Points line = pg::whole_line(lines, route, found.stops.front());
    rows.add({sequence.next(), route.cost(), lines.length(line), geometry(line)});
  }

  const pg::Arguments& arguments;
  std::shared_ptr<pg::Reader> reader;
  pg::Rows rows;
  pg::RoadLines lines;
  pg::Snapper snapper;
  pg::Sequence sequence;
};

}  // namespace roadnet::api
