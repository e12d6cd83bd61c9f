#include "pg/gis/snapping.h"

#include <cmath>

#include "base/monitor.h"
#include "pg/runtime/geometry_values.h"
#include "pg/runtime/settings.h"

namespace roadnet::pg {
namespace {

constexpr double kDefaultMaxSnap = 1000;

constexpr size_t kMostLinesForWarning = 30;
constexpr const char* kNoRoadTopic = "no road";
constexpr const char* kNoRoadHint =
    "Check the point's SRID and that longitude comes first, or raise max_snap.";

void warn_of_no_place(Datum geometry, const RoadLines& lines) {
  if (!is_first_in_statement(kNoRoadTopic)) return;
  Points points;
  const int32_t own_srid = read_points(geometry, points);
  const bool has_bad_latitude =
      is_in_degrees(own_srid != 0 ? own_srid : lines.srid()) &&
      std::ranges::any_of(points, [](Point point) { return std::abs(point.y) > 90; });
  warning(points.empty() || has_bad_latitude
              ? "a point is empty, or its latitude is beyond 90"
              : "a point lies where its own or the network's projection does not reach",
          kNoRoadHint);
}

}  // namespace

Snapper::Snapper(Network& network, RoadLines& lines, const Arguments& arguments, int first)
    : network_(network),
      lines_(lines),
      max_snap_(arguments.non_negative(first, "max_snap", kDefaultMaxSnap)),
      leaves_islands_(arguments.boolean(first + 1, true)) {}

std::vector<std::optional<Location>> Snapper::locate_all(std::optional<Datum> points) const {
  if (!points) return {};
  std::vector<std::optional<Location>> locations = lines_.locate(*points);
  if (locations.empty() || std::ranges::any_of(locations, std::logical_not()))
    warn_of_no_place(*points, lines_);
  return locations;
}

std::optional<Location> Snapper::locate(std::optional<Datum> point) const {
  const std::vector<std::optional<Location>> locations = locate_all(point);
  if (locations.size() > 1)
    throw Error(sqlstate::kWrongType, "a location is not a single point",
                "ST_PointOnSurface gives a point for any geometry.");
  return locations.empty() ? std::nullopt : locations[0];
}

Connectivity& Snapper::connectivity() {
  return connectivity_ ? *connectivity_ : connectivity_.emplace(network_);
}

Landing Snapper::search(const Location& location, double limit, const EdgeTest& is_usable) {
  SnapChoice choice(limit);
  lines_.for_each_nearest(
      location,
      [&](const LineRow& row, const Polyline::Nearest& nearest) {
        const auto edge =
            nearest.distance <= choice.reach() ? find_edge(lines_.graph(), row.id, row.source) : std::nullopt;
        if (edge && (!is_usable || is_usable(*edge))) {
          choice.consider({*edge, nearest});
          lines_.keep(row);
        }
        return choice.reach();
      },
      limit);
  Landing landing{{}, choice.distance()};
  for (const auto& [edge, nearest] : choice.chosen())
    landing.stop.places.push_back(
        {edge, lines_.is_drawn_backwards(edge) ? 1 - nearest.fraction : nearest.fraction});
  return landing;
}

// A warning is not worth a long search, so this may only estimate the distance.
std::string Snapper::how_far(const Location& location) {
  SnapChoice choice(kInfinity);
  size_t lines = 0;
  lines_.for_each_nearest_roughly(location, [&](const LineRow& row, const Polyline::Nearest& nearest) {
    if (++lines > kMostLinesForWarning) return 0.0;
    if (const auto edge = find_edge(lines_.graph(), row.id, row.source)) choice.consider({*edge, nearest});
    return choice.reach();
  });
  if (lines == 0 || (lines <= kMostLinesForWarning && choice.chosen().empty()))
    return "the network has no open road with a line";
  const std::string distance = choice.distance() < 1e18 ? concat(lines > kMostLinesForWarning ? "about " : "",
                                                                 std::llround(choice.distance()))
                                                        : concat("over ", max_snap_);
  return concat("a point is ", distance, lines_.srid() == 0 ? " units" : " m",
                " from the nearest road, and max_snap is ", max_snap_);
}

Landing Snapper::nearest(const std::optional<Location>& location) {
  if (!location) return {};
  // The roads that are as near as the nearest count too, though rounding may put them beyond max_snap.
  Landing landing = search(*location, max_snap_ + SnapChoice::kEquallyNear, nullptr);
  if (!landing.stop.places.empty() && landing.offset <= max_snap_) return landing;
  if (is_first_in_statement(kNoRoadTopic))
    warning(how_far(*location), kNoRoadHint,
            concat("The point is at ", location->measured.x, ", ", location->measured.y, "."));
  return {};
}

std::optional<Landing> Snapper::off_island(const std::optional<Location>& location, const Landing& nearest) {
  const std::vector<Place>& places = nearest.stop.places;
  if (!leaves_islands_ || !location || places.empty() || std::ranges::any_of(places, [&](const Place& place) {
        return connectivity().is_connected(place.edge);
      }))
    return std::nullopt;
  return beside(*location, nearest,
                [&](const StoredEdge& edge) { return connectivity().is_connected(edge); });
}

std::optional<Landing> Snapper::beside(const Location& location, const Landing& nearest,
                                       const EdgeTest& is_usable) {
  Landing other = search(location, std::min(max_snap_, nearest.offset + island_reach()), is_usable);
  if (other.stop.places.empty()) return std::nullopt;
  return other;
}

Landing Snapper::origin(const std::optional<Location>& location, Direction direction) {
  check_interrupts();
  Landing landing = nearest(location);
  if (!leaves_islands_ || landing.stop.places.empty() || connectivity().leads_on(landing.stop, direction))
    return landing;
  return off_island(location, landing).value_or(landing);
}

MapPoint Snapper::snap(const std::optional<Location>& location) {
  check_interrupts();
  MapPoint point{nearest(location)};
  point.off_island = off_island(location, point.nearest);
  return point;
}

}  // namespace roadnet::pg
