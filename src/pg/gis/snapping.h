#pragma once

#include "geo/snap_choice.h"
#include "pg/gis/road_lines.h"
#include "pg/runtime/arguments.h"
#include "query/connectivity.h"

namespace roadnet::pg {

// Puts points on the nearest open edges in metres, whatever the SRID.
class Snapper {
 public:
  using EdgeTest = std::function<bool(const StoredEdge&)>;

  // The arguments from `first` on are max_snap and connected.
  Snapper(Network& network, RoadLines& lines, const Arguments& arguments, int first);

  // Of a single point. Nothing for a NULL, and with a WARNING for one that is empty or not on the globe.
  std::optional<Location> locate(std::optional<Datum> point) const;
  // The same for each point of a MultiPoint.
  std::vector<std::optional<Location>> locate_all(std::optional<Datum> points) const;
  // It has no places, with a WARNING, if no road is within max_snap.
  Landing nearest(const std::optional<Location>& location);
  // With `connected`, and if all its nearest edges are of tiny islands or traps: the nearest that are not.
  std::optional<Landing> off_island(const std::optional<Location>& location, const Landing& nearest);
  // The same for a point whose nearest edges are no use: the nearest that are.
  std::optional<Landing> beside(const Location& location, const Landing& nearest, const EdgeTest& is_usable);
  // For an area: it leaves its nearest edges only if they lead nowhere in that direction.
  Landing origin(const std::optional<Location>& location, Direction direction);
  MapPoint snap(const std::optional<Location>& location);

 private:
  Landing search(const Location& location, double limit, const EdgeTest& is_usable);
  std::string how_far(const Location& location);
  Connectivity& connectivity();

  Network& network_;
  RoadLines& lines_;
  double max_snap_;
  bool leaves_islands_;
  std::optional<Connectivity> connectivity_;
};

}  // namespace roadnet::pg
