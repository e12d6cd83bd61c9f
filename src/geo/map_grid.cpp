#include "geo/map_grid.h"

namespace roadnet {
namespace {

// Keeps lines with round coordinates off the corners of cells, where rounding would choose their way.
constexpr Point kNudge{0x1.3p-14, 0x1.dp-13};

double with_few_digits(double value) {
  const int exponent = std::ilogb(value) - 5;
  return std::ldexp(std::ceil(std::ldexp(value, -exponent)), exponent);
}

}  // namespace

MapGrid::MapGrid(Point centre, Point scale, double width, bool in_degrees) {
  if (!in_degrees) {
    const double least = std::max(std::abs(centre.x) * scale.x, std::abs(centre.y) * scale.y) * 0x1p-32;
    width_ = std::max({width, least, 1e-100});
    cell_ = {with_few_digits(width_ / scale.x), with_few_digits(width_ / scale.y)};
    return;
  }
  // The 180th meridian and the nearer pole are lines of the grid at every level, so areas end exactly there.
  const double east = std::max(scale.x, scale.y / 32);
  int64_t columns = int64_t{2} * kTileSide;
  while (columns < (int64_t{1} << 32) && 180 * east / static_cast<double>(columns) >= width) columns *= 2;
  cell_.x = 360 / static_cast<double>(columns);
  width_ = std::max(cell_.x * east, width);
  cell_.y = with_few_digits(width_ / scale.y);
  first_row_ = centre.y < 0 ? -90 : 90;
  const auto rows = static_cast<int64_t>(180 / cell_.y);
  // Some maps count longitudes from 0 to 360.
  const GridIndex low{centre.x > 180 ? 0 : -columns / 2, centre.y < 0 ? 0 : -rows};
  bounds_ = {low, low + GridIndex{columns, rows}, true};
}

void MapGrid::append_in_cells(std::span<const Point> line, Points& cells) const {
  const Point per_unit{1 / cell_.x, 1 / cell_.y};
  double last_x = line.empty() ? 0 : line[0].x;
  for (Point point : line) {
    if (bounds_.wraps && std::abs(point.x - last_x) > 180)
      point.x = last_x + std::remainder(point.x - last_x, 360);
    last_x = point.x;
    const Point cell{point.x * per_unit.x + kNudge.x, (point.y - first_row_) * per_unit.y + kNudge.y};
    cells.push_back({std::clamp(cell.x, -kFarthest, kFarthest), std::clamp(cell.y, -kFarthest, kFarthest)});
  }
}

}  // namespace roadnet
