#pragma once

#include "pg/gis/snapping.h"
#include "pg/runtime/rows.h"

namespace roadnet::api {

// What every function that takes points starts with.
struct MapCall {
  // `snap_argument` is the place of max_snap, which connected follows.
  MapCall(const pg::Arguments& call_arguments, int snap_argument)
      : arguments(call_arguments),
        reader(pg::Reader::open(arguments.network())),
        rows(arguments),
        lines(*reader),
        snapper(lines, arguments, snap_argument) {}

  std::optional<Datum> point(int argument) const {
    return arguments.is_null(argument) ? std::nullopt : std::optional(arguments.datum(argument));
  }
  std::optional<Place> place_of(std::optional<Datum> location) {
    const std::optional<pg::Snapped> snapped = snapper.snap(location);
    return snapped ? std::optional(snapped->place) : std::nullopt;
  }
  std::vector<Stop> stops_at(const std::vector<std::optional<Datum>>& locations) {
    std::vector<Stop> stops(locations.size());
    for (size_t i = 0; i < stops.size(); ++i) {
      if (const std::optional<Place> place = place_of(locations[i])) stops[i].places.push_back(*place);
    }
    return stops;
  }
  pg::Value geometry(const Points& points) const {
    return points.empty() ? pg::Value(std::nullopt) : pg::Value::of(lines.geometry(points));
  }

  const pg::Arguments& arguments;
  std::shared_ptr<pg::Reader> reader;
  pg::Rows rows;
  pg::RoadLines lines;
  pg::Snapper snapper;
  pg::Sequence sequence;
};

}  // namespace roadnet::api
