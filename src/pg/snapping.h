#pragma once

#include "pg/arguments.h"
#include "pg/road_lines.h"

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
  struct Candidate {
    StoredEdge edge;
    Polyline::Nearest nearest;
  };

  void search_around(const Location& origin, Point measured);
  void consider(const StoredEdge& edge, Polyline::Nearest nearest);
  double least_distance_beyond(const Location& origin, const NearbyEdge& last) const;
  double reach() const;

  RoadLines& lines_;
  double max_snap_;
  std::vector<EdgeId> avoided_;
  std::optional<Connectivity> connectivity_;
  std::optional<Candidate> nearest_;
  std::optional<Candidate> nearest_connected_;
};

}  // namespace roadnet::pg
