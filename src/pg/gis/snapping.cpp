#include "pg/gis/snapping.h"

#include <cmath>

#include "base/monitor.h"
#include "pg/runtime/settings.h"

namespace roadnet::pg {
namespace {

constexpr double kDefaultMaxSnap = 1000;

void warn_of_no_road(const std::string& message, const std::string& detail) {
  if (!is_first_in_statement("no road")) return;
  warning(message, "Check the point's SRID and that longitude comes first, or raise max_snap.", detail);
}

void warn_of_no_place() { warn_of_no_road("a point is empty, or its latitude is beyond 90", ""); }

}  // namespace

Snapper::Snapper(Network& network, RoadLines& lines, const Arguments& arguments, int first)
    : network_(network),
      lines_(lines),
      max_snap_(arguments.non_negative(first, "max_snap", kDefaultMaxSnap)),
      leaves_islands_(arguments.boolean(first + 1, true)) {}

std::vector<std::optional<Location>> Snapper::locate_all(std::optional<Datum> points) const {
  if (!points) return {};
  std::vector<std::optional<Location>> locations = lines_.locate(*points);
  if (locations.empty() || std::ranges::any_of(locations, std::logical_not())) warn_of_no_place();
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

Landing Snapper::nearest(const std::optional<Location>& location) {
  if (!location) return {};
  Landing landing = search(*location, kInfinity, nullptr);
  if (!landing.stop.places.empty() && landing.offset <= max_snap_) return landing;
  warn_of_no_road(landing.stop.places.empty()
                      ? "the network has no open road with a line"
                      : concat("a point is ", std::llround(std::min(landing.offset, 1e18)),
                               lines_.srid() == 0 ? " units" : " m",
                               " from the nearest road, and max_snap is ", max_snap_),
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
