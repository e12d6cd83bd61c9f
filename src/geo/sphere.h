// Distances on a sphere, between longitudes and latitudes. They hold at any range, and at the poles.
#pragma once

#include <numbers>

#include "geo/box.h"

namespace roadnet {

inline constexpr double kRadian = std::numbers::pi / 180;
// A Ruler measures on this sphere from so many metres on, and within 1% of it below that.
inline constexpr double kFlatWithin = 100'000;

double sphere_distance(Point from, Point to);
// To the nearest point of the box.
double sphere_distance(Point from, const Box& box);
// The least that a Ruler can measure for a distance on the sphere.
inline double least_by_ruler(double metres) {
  return metres * (metres > 1.02 * kFlatWithin ? 1 - 1e-7 : 0.99);
}

}  // namespace roadnet
