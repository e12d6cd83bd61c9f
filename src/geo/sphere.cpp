#include "geo/sphere.h"

#include <cmath>

namespace roadnet {

double sphere_distance(Point from, Point to) {
  constexpr double kMeanRadius = 6371008.8;
  const double east = std::remainder(to.x - from.x, 360);
  const double haversine =
      std::pow(std::sin((to.y - from.y) * kRadian / 2), 2) +
      std::cos(from.y * kRadian) * std::cos(to.y * kRadian) * std::pow(std::sin(east * kRadian / 2), 2);
  return 2 * kMeanRadius * std::asin(std::sqrt(std::clamp(haversine, 0.0, 1.0)));
}

// At every latitude the box's nearest meridian is the same one. Along it, the distance has one minimum.
double sphere_distance(Point from, const Box& box) {
  const double width = box.high.x - box.low.x;
  const double to_middle = std::abs(std::remainder(box.centre().x - from.x, 360));
  // A line whose box is so wide may go the other way round.
  const double east = width > 180 ? 0 : std::max(0.0, to_middle - width / 2);
  const double south = std::clamp(box.low.y, -90.0, 90.0);
  const double north = std::clamp(box.high.y, -90.0, 90.0);
  const auto at = [&](double latitude) { return sphere_distance({0, from.y}, Point{east, latitude}); };
  if (east >= 90) return std::min(at(south), at(north));
  const double foot = std::atan(std::tan(from.y * kRadian) / std::cos(east * kRadian)) / kRadian;
  return at(std::max(south, std::min(foot, north)));
}

}  // namespace roadnet
