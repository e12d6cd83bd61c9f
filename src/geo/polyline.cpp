#include "geo/polyline.h"

#include <algorithm>
#include <boost/geometry/formulas/vincenty_inverse.hpp>
#include <boost/geometry/srs/spheroid.hpp>
#include <cmath>

#include "base/types.h"
#include "geo/sphere.h"

namespace roadnet {
namespace {

constexpr double kEquatorRadius = 6378137;  // of WGS 84
constexpr double kEccentricitySquared = 0.00669437999014;
constexpr double kExactWithin = 1000;  // metres

double scaled_dot(Point a, Point b, Point scale) {
  return a.x * b.x * scale.x * scale.x + a.y * b.y * scale.y * scale.y;
}

double fraction_along(Point step, Point to_point, Point scale) {
  const double squared = scaled_dot(step, step, scale);
  return squared > 0 ? std::clamp(scaled_dot(step, to_point, scale) / squared, 0.0, 1.0) : 0;
}

}  // namespace

Point Ruler::scale_at(Point point) const {
  if (!on_globe) return {1, 1};
  const double sine = std::sin(point.y * kRadian);
  const double flattened = 1 - kEccentricitySquared * sine * sine;
  const double across = kEquatorRadius * kRadian / std::sqrt(flattened);
  return {across * std::max(std::sqrt(1 - sine * sine), 1e-9),
          across * (1 - kEccentricitySquared) / flattened};
}

Point Ruler::offset(Point from, Point to) const {
  const double east = to.x - from.x;
  return {on_globe && std::abs(east) > 180 ? std::remainder(east, 360) : east, to.y - from.y};
}

double Ruler::distance(Point from, Point to) const {
  const Point step = offset(from, to);
  const Point scale = scale_at({from.x, from.y + step.y / 2});
  const double flat = std::sqrt(scaled_dot(step, step, scale));
  return !on_globe || flat < kFlatWithin ? flat : sphere_distance(from, to);
}

double Ruler::fraction_nearest(Point from, Point to, Point point) const {
  return fraction_along(offset(from, to), offset(from, point), scale_at(point));
}

double Ruler::length(std::span<const Point> line) const {
  using Geodesic = boost::geometry::formula::vincenty_inverse<double, true, false>;
  const boost::geometry::srs::spheroid<double> wgs84;
  double sum = 0;
  for (size_t i = 1; i < line.size(); ++i) {
    const Point from = line[i - 1];
    const Point to = line[i];
    const double rough = distance(from, to);
    sum += !on_globe || rough < kExactWithin
               ? rough
               : Geodesic::apply(from.x * kRadian, from.y * kRadian, to.x * kRadian, to.y * kRadian, wgs84)
                     .distance;
  }
  return sum;
}

Polyline::Polyline(Points drawn, Points measured, Ruler ruler)
    : drawn_(std::move(drawn)), measured_(std::move(measured)), ruler_(ruler), along_{0} {
  for (size_t i = 1; i < measured_.size(); ++i)
    along_.push_back(along_.back() + ruler.length(std::span(measured_).subspan(i - 1, 2)));
}

Polyline::Nearest nearest_on(std::span<const Point> line, Point point, Ruler ruler) {
  const Point scale = ruler.scale_at(point);
  double least = kInfinity;
  size_t segment = 0;
  double part = 0;
  Point foot = line[0];
  for (size_t i = 0; i + 1 < line.size(); ++i) {
    const double own_part =
        fraction_along(ruler.offset(line[i], line[i + 1]), ruler.offset(line[i], point), scale);
    const Point step = ruler.offset(line[i], line[i + 1]);
    const Point own_foot{line[i].x + own_part * step.x, line[i].y + own_part * step.y};
    const Point apart = ruler.offset(point, own_foot);
    if (const double squared = scaled_dot(apart, apart, scale); squared < least)
      std::tie(least, segment, part, foot) = std::tuple(squared, i, own_part, own_foot);
  }
  const double distance = ruler.distance(point, foot);
  double along = 0;
  double length = 0;
  for (size_t i = 0; i + 1 < line.size(); ++i) {
    const double step = ruler.length(line.subspan(i, 2));
    if (i == segment) along = length + part * step;
    length += step;
  }
  // A point on a vertex may have moved a hair's breadth in a transformation.
  const double slack = std::min(1e-6, length * 1e-6);
  if (along <= slack) return {0, distance};
  return {length - along <= slack ? 1 : along / length, distance};
}

Polyline::Nearest Polyline::nearest(Point measured) const { return nearest_on(measured_, measured, ruler_); }

Point Polyline::at(double length) const {
  const auto next = static_cast<size_t>(std::ranges::lower_bound(along_, length) - along_.begin());
  if (next == along_.size()) return drawn_.back();
  if (next == 0 || along_[next] == length) return drawn_[next];
  const double part = (length - along_[next - 1]) / (along_[next] - along_[next - 1]);
  const Point start = drawn_[next - 1];
  const bool in_degrees = ruler_.on_globe && start == measured_[next - 1];
  const Point step = Ruler{in_degrees}.offset(start, drawn_[next]);
  const double x = start.x + part * step.x;
  return {in_degrees && std::abs(start.x) <= 180 ? std::remainder(x, 360) : x, start.y + part * step.y};
}

Points Polyline::cut(double from, double to) const {
  const double low = std::min(from, to) * length();
  const double high = std::max(from, to) * length();
  Points piece{at(low)};
  for (size_t i = 0; i < drawn_.size(); ++i) {
    if (along_[i] > low && along_[i] < high) piece.push_back(drawn_[i]);
  }
  piece.push_back(at(high));
  if (from > to) std::ranges::reverse(piece);
  return piece;
}

double turn_angle(double from, double to) {
  const double angle = std::remainder(to - from, 360);
  return std::abs(angle) > 180 - 1e-9 ? 180 : angle;
}

std::optional<double> Polyline::heading_from(bool first) const {
  const Point start = first ? measured_.front() : measured_.back();
  const Point scale = ruler_.scale_at(start);
  for (size_t i = 1; i < measured_.size(); ++i) {
    const Point step = ruler_.offset(start, measured_[first ? i : measured_.size() - 1 - i]);
    if (step != Point{0, 0}) return std::atan2(step.x * scale.x, step.y * scale.y) / kRadian;
  }
  return std::nullopt;
}

}  // namespace roadnet
