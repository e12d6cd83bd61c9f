#include "lines/line_set.h"

#include <cassert>
#include <cmath>

#include "base/monitor.h"

namespace roadnet {

void LineSet::add(const Shape& shape, uint32_t level) {
  assert(shape.size() >= 2);
  for (size_t i = 0; i < shape.size(); ++i)
    points.push_back({shape[i], static_cast<uint32_t>(levels.size())});
  levels.push_back(level);
}

void LineSet::insert(std::vector<Insertion> insertions) {
  interruptible_sort(insertions, [](const Insertion& a, const Insertion& b) {
    return std::tie(a.after, a.fraction, a.junction) < std::tie(b.after, b.fraction, b.junction);
  });
  std::vector<LinePoint> merged;
  merged.reserve(points.size() + insertions.size());
  auto next = insertions.begin();
  for (size_t i = 0; i < points.size(); ++i) {
    check_interrupts_at(i);
    merged.push_back(points[i]);
    for (; next != insertions.end() && next->after == i; ++next) {
      assert(!is_last(i));
      LinePoint* same = next->location.drawn == merged.back().drawn   ? &merged.back()
                        : next->location.drawn == points[i + 1].drawn ? &points[i + 1]
                                                                      : nullptr;
      if (same != nullptr && same->junction == kNoJunction) {
        same->junction = next->junction;
      } else if (same == nullptr || same->junction != next->junction) {
        merged.push_back({next->location, points[i].line, next->junction});
      }
    }
  }
  points = std::move(merged);
}

Location between(Location from, Location to, double fraction, Ruler ruler) {
  if (fraction <= 0 || fraction >= 1) return fraction <= 0 ? from : to;
  const Point step = ruler.offset(from.measured, to.measured);
  Point measured{from.measured.x + fraction * step.x, from.measured.y + fraction * step.y};
  if (ruler.on_globe && std::abs(from.measured.x) <= 180) measured.x = std::remainder(measured.x, 360);
  if (from.drawn == from.measured && to.drawn == to.measured) return {measured, measured};
  return {{std::lerp(from.drawn.x, to.drawn.x, fraction), std::lerp(from.drawn.y, to.drawn.y, fraction)},
          measured};
}

void for_each_piece(const LineSet& lines, const std::function<void(const Piece&)>& visit) {
  Shape shape;
  Junction source = kNoJunction;
  for (size_t i = 0; i < lines.points.size(); ++i) {
    check_interrupts_at(i);
    const LinePoint& point = lines.points[i];
    assert(point.junction != kNoJunction || !lines.is_end(i));
    if (point.junction == kNoJunction) {
      if (point.drawn != shape.drawn.back()) shape.push_back(point);
      continue;
    }
    if (!lines.is_first(i)) {
      if (shape.size() == 1 || point.drawn != shape.drawn.back()) shape.push_back(point);
      const double length = lines.ruler.length(shape.measured);
      if (length > 0 || source != point.junction)
        visit({point.line, source, point.junction, shape.drawn, length});
    }
    shape.drawn.assign({point.drawn});
    shape.measured.assign({point.measured});
    source = point.junction;
  }
}

}  // namespace roadnet
