#pragma once

namespace roadnet {

struct Point {
  double x;
  double y;

  bool operator==(const Point&) const = default;
};

}  // namespace roadnet
