// PostGIS's geometries, read and made without the executor.
#pragma once

#include "geo/polyline.h"
#include "pg/runtime/guard.h"

namespace roadnet::pg {

// Sets `points` to those of a line, its parts put in order, and returns its SRID. A curve is made straight.
int32_t read_line(Datum geometry, Points& points);
// The same for a point or a MultiPoint; an error for anything else.
int32_t read_points(Datum geometry, Points& points);
// The same for a LineString or a MultiPoint, with each M, or NaN for it. An empty point is NaN too.
int32_t read_track(Datum geometry, Points& points, std::vector<double>& measures);
// A Point for one point, else a LineString.
Datum make_geometry(std::span<const Point> points, int32_t srid);
// Empty if a point has no place in the other SRID.
Points transformed(std::span<const Point> points, int32_t from_srid, int32_t to_srid);
// The same for points that may be anywhere, for which PostGIS would raise an error.
Points transformed_if_possible(std::span<const Point> points, int32_t from_srid, int32_t to_srid);
// Whether x and y are degrees east and north, of any meridian.
bool is_in_degrees(int32_t srid);

}  // namespace roadnet::pg
