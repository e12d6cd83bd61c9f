// Measuring along the line of an edge. PostGIS transforms and buffers; this is the little that a route needs
// per edge.
#pragma once

#include <cstdint>
#include <optional>
#include <span>
#include <vector>

#include "base/point.h"

namespace roadnet {

using Points = std::vector<Point>;

inline constexpr int32_t kLonLat = 4326;  // the SRID in which lengths are measured

// Measures in metres between longitudes and latitudes, or in plain units where there is no SRID.
struct Ruler {
  bool on_globe;

  // The length of a unit of x and of y around a point.
  Point scale_at(Point point) const;
  // `to` less `from`, the short way round the globe.
  Point offset(Point from, Point to) const;
  // Quick, and good to a part in 100,000 within 100 km.
  double distance(Point from, Point to) const;
  // How far along a segment it comes nearest to a point.
  double fraction_nearest(Point from, Point to, Point point) const;
  // As exact as PostGIS measures a geography.
  double length(std::span<const Point> line) const;
};

// From one heading to another, in degrees above -180 and up to 180. Right is positive.
double turn_angle(double from, double to);

class Polyline {
 public:
  struct Nearest {
    double fraction;
    double distance;
  };

  // `drawn` is in the network's SRID, and `measured` holds the same points as the ruler takes them.
  Polyline(Points drawn, Points measured, Ruler ruler);

  const Points& drawn() const { return drawn_; }
  double length() const { return along_.back(); }
  Nearest nearest(Point measured) const;
  // From one fraction of its length to another, which may be less; at least two points.
  Points cut(double from, double to) const;
  // In degrees clockwise from north, on leaving its first or its last point; nothing if it has no length.
  std::optional<double> heading_from(bool first) const;

 private:
  Point at(double length) const;

  Points drawn_;
  Points measured_;
  Ruler ruler_;
  std::vector<double> along_;
};

// For a line of one or more points, and a point, as the ruler takes them.
Polyline::Nearest nearest_on(std::span<const Point> line, Point point, Ruler ruler);

}  // namespace roadnet
