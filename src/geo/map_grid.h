// Lays a grid of square cells over a map. Its lines have coordinates with few binary digits, so that the
// points of an outline come back to the map without rounding, and outlines that nest still do.
#pragma once

#include <cmath>

#include "geo/cost_surface.h"

namespace roadnet {

class MapGrid {
 public:
  // Near `centre`, where a unit of x and of y has the length `scale`, a cell is at least `width` wide, and
  // if it can be less than twice that.
  MapGrid(Point centre, Point scale, double width, bool in_degrees);

  double cell_width() const { return width_; }
  // A cell's width over its height, where a unit of x and of y has the length `scale`. It is seldom quite 1.
  double aspect(Point scale) const { return cell_.x * scale.x / (cell_.y * scale.y); }
  const GridBounds& bounds() const { return bounds_; }

  // A line in degrees goes the short way round, so it may pass the bounds.
  void append_in_cells(std::span<const Point> line, Points& cells) const;
  // False for a point that was too far off for the grid, and has been moved.
  static bool is_in_range(Point cell) { return std::abs(cell.x) < kFarthest && std::abs(cell.y) < kFarthest; }
  Point on_map(Point cell) const { return {cell.x * cell_.x, first_row_ + cell.y * cell_.y}; }

 private:
  static constexpr double kFarthest = GridBounds::kFarthest / 2.0;

  Point cell_{};
  double first_row_ = 0;
  double width_ = 0;
  GridBounds bounds_;
};

}  // namespace roadnet
