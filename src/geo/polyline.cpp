#include "geo/polyline.h"

#include <algorithm>
#include <bit>
#include <cmath>
#include <numbers>

#include "base/error.h"
#include "base/types.h"

namespace roadnet {
namespace {

enum WkbType : uint32_t { kPoint = 1, kLineString = 2, kMultiPoint = 4, kMultiLineString = 5 };
constexpr uint32_t kHasSrid = 0x20000000;

constexpr double kRadian = std::numbers::pi / 180;
constexpr double kEquatorRadius = 6378137;  // of WGS 84
constexpr double kEccentricitySquared = 0.00669437999014;
constexpr double kMeanRadius = 6371008.8;
constexpr double kFlatWithin = 100'000;  // metres

template <class T>
T take(Bytes& wkb) {
  if (wkb.size() < sizeof(T)) throw std::length_error("WKB is cut short");
  const T value = load<T>(wkb.data());
  wkb = wkb.subspan(sizeof(T));
  return value;
}

void append_wkb(Bytes& wkb, Points& points) {
  take<uint8_t>(wkb);
  const auto type = take<uint32_t>(wkb);
  if (type != kPoint && type != kLineString && type != kMultiPoint && type != kMultiLineString) {
    throw Error(sqlstate::kWrongType, "a geometry is neither a point nor a line",
                "Edges must be lines and locations points; ST_PointOnSurface gives a point for an area.");
  }
  for (uint32_t count = type == kPoint ? 1 : take<uint32_t>(wkb); count > 0; --count) {
    if (type == kMultiPoint || type == kMultiLineString) {
      append_wkb(wkb, points);
    } else if (const auto point = take<Point>(wkb); std::isfinite(point.x) && std::isfinite(point.y)) {
      points.push_back(point);
    }
  }
}

}  // namespace

Points read_wkb(Bytes wkb) {
  Points points;
  append_wkb(wkb, points);
  return points;
}

std::vector<std::byte> write_wkb(std::span<const Point> points, int32_t srid) {
  ByteWriter out;
  out.put<uint8_t>(std::endian::native == std::endian::little ? 1 : 0);
  out.put<uint32_t>((points.size() == 1 ? kPoint : kLineString) | kHasSrid);
  out.put(srid);
  if (points.size() != 1) out.put(static_cast<uint32_t>(points.size()));
  out.append(std::as_bytes(points));
  return {out.bytes().begin(), out.bytes().end()};
}

Point Ruler::scale_at(Point point) const {
  if (!on_globe) return {1, 1};
  const double sine = std::sin(point.y * kRadian);
  const double flattened = 1 - kEccentricitySquared * sine * sine;
  const double across = kEquatorRadius * kRadian / std::sqrt(flattened);
  return {across * std::max(std::cos(point.y * kRadian), 1e-9),
          across * (1 - kEccentricitySquared) / flattened};
}

Point Ruler::offset(Point from, Point to) const {
  const double east = to.x - from.x;
  return {on_globe && std::abs(east) > 180 ? std::remainder(east, 360) : east, to.y - from.y};
}

double Ruler::distance(Point from, Point to) const {
  const Point step = offset(from, to);
  const Point scale = scale_at({from.x, from.y + step.y / 2});
  const double flat = std::hypot(step.x * scale.x, step.y * scale.y);
  if (!on_globe || flat < kFlatWithin) return flat;
  const double haversine =
      std::pow(std::sin(step.y * kRadian / 2), 2) +
      std::cos(from.y * kRadian) * std::cos(to.y * kRadian) * std::pow(std::sin(step.x * kRadian / 2), 2);
  return 2 * kMeanRadius * std::asin(std::sqrt(std::clamp(haversine, 0.0, 1.0)));
}

Polyline::Polyline(Points drawn, Points measured, Ruler ruler)
    : drawn_(std::move(drawn)), measured_(std::move(measured)), ruler_(ruler), along_{0} {
  for (size_t i = 1; i < measured_.size(); ++i)
    along_.push_back(along_.back() + ruler.distance(measured_[i - 1], measured_[i]));
}

Polyline::Nearest Polyline::nearest(Point measured) const {
  const Point scale = ruler_.scale_at(measured);
  double best_along = 0;
  double best = ruler_.distance(measured, measured_[0]);
  for (size_t i = 1; i < measured_.size(); ++i) {
    const Point start = measured_[i - 1];
    const Point step = ruler_.offset(start, measured_[i]);
    const Point to_point = ruler_.offset(start, measured);
    const auto dot = [&](Point a, Point b) {
      return a.x * b.x * scale.x * scale.x + a.y * b.y * scale.y * scale.y;
    };
    const double part = dot(step, step) > 0 ? std::clamp(dot(step, to_point) / dot(step, step), 0.0, 1.0) : 0;
    const double distance = ruler_.distance(measured, {start.x + part * step.x, start.y + part * step.y});
    if (distance >= best) continue;
    best = distance;
    best_along = std::lerp(along_[i - 1], along_[i], part);
  }
  // A point on a vertex may have moved a hair's breadth in a transformation.
  const double slack = std::min(1e-6, length() * 1e-6);
  if (best_along <= slack) return {0, best};
  return {length() - best_along <= slack ? 1 : best_along / length(), best};
}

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

double Polyline::gap(bool at_first, const Polyline& other) const {
  const Point end = at_first ? measured_.front() : measured_.back();
  return std::min(ruler_.distance(end, other.measured_.front()),
                  ruler_.distance(end, other.measured_.back()));
}

}  // namespace roadnet
