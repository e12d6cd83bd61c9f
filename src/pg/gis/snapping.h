#pragma once

#include "geo/snap_choice.h"
#include "pg/gis/road_lines.h"
#include "pg/runtime/arguments.h"

namespace roadnet::pg {

struct Snapped {
  Place place;
  double drawn_fraction;  // along the line as it is drawn
  double distance;
  Point point;
};

// Finds the nearest open edge in metres, whatever the SRID.
class Snapper {
 public:
  // The arguments from `first` on are max_snap and connected.
  Snapper(RoadLines& lines, const Arguments& arguments, int first);

  // Treats these edges, which are sorted, as closed.
  void pass_over(std::vector<EdgeId> edges) { avoided_ = std::move(edges); }

  // Nothing for a NULL, and with a WARNING for a point that is too far from any road.
  std::optional<Snapped> snap(std::optional<Datum> point);

 private:
  void search_around(const Location& origin, Point measured, SnapChoice& choice);
  double least_distance_beyond(const Location& origin, const NearbyEdge& last, double reach) const;

  RoadLines& lines_;
  double max_snap_;
  std::vector<EdgeId> avoided_;
  std::optional<Connectivity> connectivity_;
};

}  // namespace roadnet::pg
