#pragma once

#include <algorithm>
#include <array>
#include <span>

#include "base/point.h"
#include "base/types.h"

namespace roadnet {

struct Box {
  Point low;
  Point high;

  Point centre() const { return {low.x / 2 + high.x / 2, low.y / 2 + high.y / 2}; }
  std::array<Point, 4> corners() const { return {low, {high.x, low.y}, high, {low.x, high.y}}; }
};

inline constexpr Box kNoBox{{kInfinity, kInfinity}, {-kInfinity, -kInfinity}};

inline Box joined(Box a, Box b) {
  return {{std::min(a.low.x, b.low.x), std::min(a.low.y, b.low.y)},
          {std::max(a.high.x, b.high.x), std::max(a.high.y, b.high.y)}};
}

// Its low corner is beyond its high one if they do not meet.
inline Box shared(Box a, Box b) {
  return {{std::max(a.low.x, b.low.x), std::max(a.low.y, b.low.y)},
          {std::min(a.high.x, b.high.x), std::min(a.high.y, b.high.y)}};
}

inline bool meet(Box a, Box b) {
  return a.low.x <= b.high.x && b.low.x <= a.high.x && a.low.y <= b.high.y && b.low.y <= a.high.y;
}

inline Box box_of(std::span<const Point> points) {
  Box box = kNoBox;
  for (const Point point : points) box = joined(box, {point, point});
  return box;
}

}  // namespace roadnet
