// The spatial index orders edges in the SRID's units, which are not metres and may differ from east to north.
// So it is read on until no later edge can be nearer in metres than the best so far.
#include "pg/gis/snapping.h"

#include <cmath>

#include "base/monitor.h"

namespace roadnet::pg {
namespace {

constexpr double kDefaultMaxSnap = 1000;
// No projection that is in use for roads stretches one direction this much more than another.
constexpr double kMostStretch = 1.6;

void warn_of_no_road(const std::string& message, const std::string& detail) {
  if (!is_first_in_statement("no road")) return;
  warning(message, "Check the point's SRID and that longitude comes first, or raise max_snap.", detail);
}

}  // namespace

Snapper::Snapper(RoadLines& lines, const Arguments& arguments, int first)
    : lines_(lines), max_snap_(arguments.non_negative(first, "max_snap", kDefaultMaxSnap)) {
  if (arguments.boolean(first + 1, true)) connectivity_.emplace(lines.graph());
}

double Snapper::least_distance_beyond(const Location& origin, const NearbyEdge& last, double reach) const {
  if (lines_.srid() == 0) return last.index_distance;
  if (lines_.is_geography()) return 0.99 * last.index_distance;
  if (lines_.in_degrees()) {
    const double poleward = std::min(std::abs(origin.measured.y) + reach / 100'000, 90.0);
    return 0.99 * last.index_distance * lines_.ruler().scale_at({0, poleward}).x;
  }
  const Polyline* line = lines_.line(last.id);
  return line == nullptr ? 0 : line->nearest(origin.measured).distance / kMostStretch;
}

void Snapper::search_around(const Location& origin, Point measured, SnapChoice& choice) {
  for (size_t count = 4;; count *= 4) {
    const std::vector<NearbyEdge> edges = lines_.nearby(origin.drawn, count);
    for (const NearbyEdge& nearby : edges) {
      check_interrupts();
      const Polyline* line = lines_.line(nearby.id);
      if (line == nullptr || !nearby.source) continue;
      const Polyline::Nearest nearest = line->nearest(measured);
      if (!choice.could_use(nearest.distance)) continue;
      if (const auto edge = find_edge(lines_.graph(), nearby.id, *nearby.source))
        choice.consider({*edge, nearest});
    }
    if (edges.size() < count ||
        (choice.best() && least_distance_beyond(origin, edges.back(), choice.reach()) > choice.reach()))
      return;
  }
}

std::optional<Snapped> Snapper::snap(std::optional<Datum> point) {
  if (!point) return std::nullopt;
  const std::optional<Location> location = lines_.locate(*point);
  if (!location) {
    warn_of_no_road("a point is empty, or its latitude is beyond 90", "");
    return std::nullopt;
  }
  SnapChoice choice(max_snap_, avoided_, [&](const StoredEdge& edge) {
    return !connectivity_ || connectivity_->is_connected(edge);
  });
  const Point measured = location->measured;
  search_around(*location, measured, choice);
  // The index does not know that the map wraps round.
  const Point across{measured.x > 0 ? -180.0 : 180.0, measured.y};
  if (lines_.srid() != 0 && !lines_.is_geography() &&
      lines_.ruler().distance(measured, across) < std::min(choice.reach(), 1e5)) {
    if (const auto seam = lines_.locate(lines_.geometry({&across, 1}, 4326)))
      search_around(*seam, measured, choice);
  }

  const std::optional<SnapCandidate>& best = choice.best();
  if (!best || best->nearest.distance > max_snap_) {
    const char* unit = lines_.srid() == 0 ? " units" : " m";
    warn_of_no_road(best ? concat("a point is ", std::llround(std::min(best->nearest.distance, 1e18)), unit,
                                  " from the nearest road, and max_snap is ", max_snap_)
                         : "the network has no open road with a line",
                    concat("The point is at ", measured.x, ", ", measured.y, "."));
    return std::nullopt;
  }
  lines_.load_with_neighbours(std::array{Stretch{best->edge, 0, 1, 0}});
  const double drawn = best->nearest.fraction;
  return Snapped{{best->edge, lines_.is_drawn_backwards(best->edge) ? 1 - drawn : drawn},
                 drawn,
                 best->nearest.distance,
                 lines_.line(best->edge.id)->cut(drawn, drawn).front()};
}

}  // namespace roadnet::pg
