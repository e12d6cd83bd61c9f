#include <cmath>

#include "lines/noding.h"
#include "lines/segment_index.h"

namespace roadnet {
namespace {

Point operator-(Point a, Point b) { return {a.x - b.x, a.y - b.y}; }
double cross(Point a, Point b) { return a.x * b.y - a.y * b.x; }
double dot(Point a, Point b) { return a.x * b.x + a.y * b.y; }

class Crossings {
 public:
  explicit Crossings(const LineSet& lines) : points_(lines.points), ruler_(lines.ruler) {}

  void compare(size_t a, size_t b) {
    bool touches = false;
    for (const auto& [point, segment] : {std::pair(a, b), {a + 1, b}, {b, a}, {b + 1, a}})
      touches |= put_on(point, segment);
    if (touches) return;
    const Point along_a = step(a);
    const Point along_b = step(b);
    const Point apart = points_[b].drawn - points_[a].drawn;
    const double on_a = cross(apart, along_b) / cross(along_a, along_b);
    const double on_b = cross(apart, along_a) / cross(along_a, along_b);
    if (!(on_a > 0 && on_a < 1 && on_b > 0 && on_b < 1)) return;
    // Computed once, so that both lines get the very same coordinates.
    const Location crossing = between(points_[a], points_[a + 1], on_a, ruler_);
    insertions_.push_back({a, on_a, crossing});
    insertions_.push_back({b, on_b, crossing});
  }

  std::vector<Insertion> insertions() && { return std::move(insertions_); }

 private:
  // What rounding may have moved a point by.
  static double slack(Point point) { return 1e-12 * (1 + std::abs(point.x) + std::abs(point.y)); }
  Point step(size_t segment) const { return points_[segment + 1].drawn - points_[segment].drawn; }

  bool put_on(size_t point, size_t segment) {
    const Point place = points_[point].drawn;
    if (place == points_[segment].drawn || place == points_[segment + 1].drawn) return true;
    const Point along = step(segment);
    const Point apart = place - points_[segment].drawn;
    const double fraction = dot(apart, along) / dot(along, along);
    const double off = cross(along, apart);
    if (!(fraction > 0 && fraction < 1) || off * off > slack(place) * slack(place) * dot(along, along))
      return false;
    insertions_.push_back({segment, fraction, points_[point]});
    return true;
  }

  std::vector<Insertion> insertions_;
  const std::vector<LinePoint>& points_;
  Ruler ruler_;
};

}  // namespace

void share_crossings(LineSet& lines) {
  Crossings crossings(lines);
  SegmentIndex index(lines);
  for (size_t a = 0; a < lines.points.size(); ++a) {
    if (lines.is_last(a)) continue;
    const Point from = lines.points[a].measured;
    const Point to = lines.points[a + 1].measured;
    // A line that is straight as drawn bends a little when it is measured.
    const double bend = lines.points[a].drawn == from ? 0 : 0.01 * lines.ruler.distance(from, to);
    for (const size_t b : index.near(from, to, bend + 1e-6)) {
      if (lines.points[b].line != lines.points[a].line && lines.level_at(a) == lines.level_at(b))
        crossings.compare(std::min(a, b), std::max(a, b));
    }
  }
  lines.insert(std::move(crossings).insertions());
}

}  // namespace roadnet
