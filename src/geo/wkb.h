// Two-dimensional geometries as well-known binary, in this machine's byte order.
#pragma once

#include "base/bytes.h"
#include "geo/polyline.h"

namespace roadnet {

// The points of each part of a point, a line or their multi-forms. Those that are not finite are left out.
std::vector<Points> read_wkb_parts(Bytes wkb);
// The same, end to end.
Points read_wkb(Bytes wkb);
// Extended WKB: a Point for one point, else a LineString.
std::vector<std::byte> write_wkb(std::span<const Point> points, int32_t srid);

// The outer ring and then the holes, each closed.
using Polygon = std::vector<Points>;
// Any geometry without curves, in parts that are not empty. Points that are not finite are left out.
struct Figure {
  std::vector<Points> lines;  // a point is a line of one
  std::vector<Polygon> polygons;
};
Figure read_wkb_figure(Bytes wkb);
// Extended WKB of a MultiPolygon.
std::vector<std::byte> write_polygons_wkb(std::span<const Polygon> polygons, int32_t srid);

}  // namespace roadnet
