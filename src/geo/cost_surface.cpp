#include "geo/cost_surface.h"

#include <cmath>
#include <cstring>

#include "base/monitor.h"

namespace roadnet {
namespace {

constexpr Cost kHighestCost = std::numeric_limits<Cost>::max();
constexpr size_t kTilesForOrigin = 140;
constexpr size_t kMostTiles = 2048;
constexpr Widening kDefaultWidening{.margin = 2.2, .closing = 10};
constexpr double kDefaultHole = 200;  // cells
constexpr double kHoleInSquareMargins = 36;

Point scaled(Point point, double scale) { return {point.x * scale, point.y * scale}; }
Point between(Point from, Point to, double share) {
  return {from.x + (to.x - from.x) * share, from.y + (to.y - from.y) * share};
}

int64_t whole_below(double value) {
  const auto whole = static_cast<int64_t>(value);
  return whole - (value < static_cast<double>(whole) ? 1 : 0);
}

// Calls visit(cell, share on entering, share on leaving) for each cell that a segment passes through.
template <class Visit>
void for_each_cell(Point from, Point to, Visit visit) {
  GridIndex cell{whole_below(from.x), whole_below(from.y)};
  const GridIndex last{whole_below(to.x), whole_below(to.y)};
  const auto share_on_leaving = [](int64_t at, int64_t goal, double start, double end) {
    return at == goal ? kInfinity : (static_cast<double>(goal > at ? at + 1 : at) - start) / (end - start);
  };
  double share = 0;
  while (cell != last) {
    const double of_column = share_on_leaving(cell.x, last.x, from.x, to.x);
    const double of_row = share_on_leaving(cell.y, last.y, from.y, to.y);
    const double next = std::min(of_column, of_row);
    visit(cell, std::exchange(share, next), next);
    if (of_column <= of_row) {
      cell.x += last.x > cell.x ? 1 : -1;
    } else {
      cell.y += last.y > cell.y ? 1 : -1;
    }
  }
  visit(cell, share, 1.0);
}

Point point_at(GridIndex index, double unit) {
  return scaled({static_cast<double>(index.x), static_cast<double>(index.y)}, unit);
}

Box box_of_tile(GridIndex tile, double scale) {
  return {point_at(tile, kTileSide / scale), point_at(tile + GridIndex{1, 1}, kTileSide / scale)};
}

CellSet::Tile cells_within(const Tiles<Cost>::Tile& costs, Cost most) {
  CellSet::Tile cells;
  for (int i = 0; i < kTileCells; ++i) cells[i] = static_cast<uint8_t>(kNotInSet * (costs[i] > most));
  return cells;
}

}  // namespace

CostSurface::CostSurface(GridBounds bounds, std::optional<double> margin, size_t origins)
    : margin_(margin), origins_(origins), cover_(bounds, kFarOutside) {
  assert(origins > 0 && margin.value_or(0) <= kWidestMargin);
  levels_.push_back({{bounds, kInfinity}, {bounds, kNotInSet}, 1});
}

bool CostSurface::is_full(const Level& level) const {
  const size_t tiles = level.costs.all().size();
  if (tiles <= kTilesForOrigin) return false;
  const GridBounds& bounds = level.costs.bounds();
  if (bounds.wraps && bounds.high.x - bounds.low.x <= 2 * kTileSide) return false;
  // A margin that was asked for is kept for as long as memory allows.
  const bool would_blur_margin = margin_ && *margin_ * level.scale < kFinestMargin;
  return tiles > (would_blur_margin ? kMostTiles : std::min(kTilesForOrigin * origins_, kMostTiles));
}

// From now on, the level only notes which cells around it have a road.
void CostSurface::close(Level& level) {
  for (const GridIndex tile : level.costs.with_neighbours()) {
    check_interrupts();
    CellSet::Tile& roads = level.roads.make(tile);
    if (const Tiles<Cost>::Tile* costs = level.costs.find(tile)) roads = cells_within(*costs, kHighestCost);
    level.surroundings = joined(level.surroundings, box_of_tile(tile, level.scale));
  }
  // A line that crosses the 180th meridian goes on past the bounds.
  if (const GridBounds& bounds = level.costs.bounds(); bounds.wraps) {
    const double turn = static_cast<double>(bounds.high.x - bounds.low.x) / level.scale;
    if (level.surroundings.low.x - turn / 64 <= point_at(bounds.low, 1 / level.scale).x ||
        level.surroundings.high.x + turn / 64 >= point_at(bounds.high, 1 / level.scale).x) {
      level.surroundings.low.x = -turn * 2;
      level.surroundings.high.x = turn * 2;
    }
  }
}

void CostSurface::add_level(Cost from) {
  Level& fine = levels_.back();
  fine.end = from;
  close(fine);
  const GridBounds bounds = fine.costs.bounds().halved();
  Level coarse{{bounds, kInfinity}, {bounds, kNotInSet}, fine.scale / 2};
  for (const auto& [index, tile] : fine.costs.all()) {
    check_interrupts();
    Tiles<Cost>::Tile& merged = coarse.costs.make(index >> 1);
    for (int i = 0; i < kTileCells; ++i) {
      Cost& cost = merged[Tiles<Cost>::offset_of(cell_of_tile(index, i) >> 1)];
      cost = std::min(cost, tile[i]);
    }
  }
  levels_.push_back(std::move(coarse));
}

void CostSurface::measure(std::span<const Point> line, double aspect) {
  along_.assign(1, 0);
  for (size_t i = 1; i < line.size(); ++i) {
    const Point step{(line[i].x - line[i - 1].x) * aspect, line[i].y - line[i - 1].y};
    along_.push_back(along_.back() + std::sqrt(step.x * step.x + step.y * step.y));
  }
}

// Of the line that was measured last, which has a length.
std::pair<Points, Points> CostSurface::cut(std::span<const Point> line, double share) const {
  const double length = along_.back() * share;
  const auto next = std::ranges::lower_bound(along_, length) - along_.begin();
  assert(next > 0 && next < std::ssize(line));
  const Point middle =
      between(line[next - 1], line[next], (length - along_[next - 1]) / (along_[next] - along_[next - 1]));
  std::pair pieces(Points(line.begin(), line.begin() + next), Points(line.begin() + next - 1, line.end()));
  pieces.first.push_back(middle);
  pieces.second.front() = middle;
  return pieces;
}

void CostSurface::queue(Points line, WayIn from_start, WayIn from_end, double aspect) {
  pieces_.push_back({std::move(line), from_start, from_end, aspect, ++piece_count_});
  std::ranges::push_heap(pieces_, std::greater<>{});
}

void CostSurface::add_later(std::span<const Point> line, WayIn from_start, WayIn from_end, double aspect,
                            std::optional<double> meeting) {
  measure(line, aspect);
  if (!meeting || !(along_.back() * *meeting > 0))
    return queue({line.begin(), line.end()}, from_start, from_end, aspect);
  auto [first, second] = cut(line, *meeting);
  queue(std::move(first), {from_start.entering, from_start.across * *meeting}, {}, aspect);
  queue(std::move(second), {}, {from_end.entering, from_end.across * (1 - *meeting)}, aspect);
}

void CostSurface::draw(std::span<const Point> line, WayIn from_start, WayIn from_end, double aspect) {
  while (is_full(levels_.back())) add_level(std::min(from_start.entering, from_end.entering));
  Level& level = levels_.back();
  measure(line, aspect);
  const double length = along_.back();

  if (length / std::min(aspect, 1.0) * level.scale > kTileSide) {
    auto [first, second] = cut(line, 0.5);
    const auto half = [](WayIn way, double share) { return WayIn{way.cost_at(share), way.across / 2}; };
    queue(std::move(first), half(from_start, 0), half(from_end, 0.5), aspect);
    queue(std::move(second), half(from_start, 0.5), half(from_end, 0), aspect);
    return;
  }

  add_road(line);
  for (size_t i = 1; i < line.size(); ++i) {
    const double start = length > 0 ? along_[i - 1] / length : 0;
    const double span = length > 0 ? along_[i] / length - start : 0;
    for_each_cell(scaled(line[i - 1], level.scale), scaled(line[i], level.scale),
                  [&](GridIndex cell, double entering, double leaving) {
                    Cost& cost = level.costs[cell];
                    cost = std::min({cost, from_start.cost_at(start + span * entering),
                                     from_end.cost_at(std::max(1 - start - span * leaving, 0.0))});
                  });
  }
}

void CostSurface::draw_pieces_within(Cost cost) {
  while (!pieces_.empty() && pieces_.front().least() <= cost && pieces_.front().least() < kInfinity) {
    check_interrupts();
    std::ranges::pop_heap(pieces_, std::greater<>{});
    const Piece piece = std::move(pieces_.back());
    pieces_.pop_back();
    draw(piece.line, piece.from_start, piece.from_end, piece.aspect);
  }
}

void CostSurface::add_reached(std::span<const Point> line, WayIn from_start, WayIn from_end, double aspect) {
  assert(line.size() >= 2 && from_start.across < kInfinity && from_end.across < kInfinity);
  draw_pieces_within(std::min(from_start.entering, from_end.entering));
  draw(line, from_start, from_end, aspect);
}

void CostSurface::end_reached(Cost max_cost) {
  draw_pieces_within(max_cost);
  close(levels_.back());
  for (const Piece& piece : std::exchange(pieces_, {})) add_road(piece.line);
}

std::vector<Box> CostSurface::surroundings() const {
  const Level& last = levels_.back();
  if (last.roads.all().empty()) return {};
  const Box whole = last.surroundings;
  const double tiles =
      (whole.high.x - whole.low.x) * (whole.high.y - whole.low.y) * last.scale * last.scale / kTileCells;
  if (tiles <= 1.25 * static_cast<double>(last.roads.all().size())) return {whole};
  // Each run of tiles in a column.
  std::vector<Box> boxes;
  for (const auto& entry : last.roads.all()) {
    Box box = box_of_tile(entry.first, last.scale);
    if (!boxes.empty() && boxes.back().low.x == box.low.x && boxes.back().high.y == box.low.y) {
      boxes.back().high = box.high;
    } else {
      boxes.push_back(box);
    }
  }
  return boxes;
}

void CostSurface::mark_road(Level& level, Point from, Point to) {
  if ((std::abs(to.x - from.x) + std::abs(to.y - from.y)) * level.scale > 8 * kTileSide) {
    check_interrupts();
    if (!meet(box_of(std::array{from, to}), level.surroundings)) return;
    mark_road(level, from, between(from, to, 0.5));
    mark_road(level, between(from, to, 0.5), to);
    return;
  }
  for_each_cell(scaled(from, level.scale), scaled(to, level.scale), [&](GridIndex cell, double, double) {
    if (CellSet::Tile* tile = level.roads.find(cell >> kTileBits)) (*tile)[CellSet::offset_of(cell)] = kInSet;
  });
}

bool CostSurface::has_roads_around(std::span<const Point> line) const {
  const Box box = box_of(line);
  return std::ranges::all_of(levels_, [&](const Level& level) {
    if (!meet(box, level.surroundings)) return true;
    if (!((box.high.x - box.low.x + box.high.y - box.low.y) * level.scale < 2)) return false;
    for (int64_t x = whole_below(box.low.x * level.scale); x <= whole_below(box.high.x * level.scale); ++x) {
      for (int64_t y = whole_below(box.low.y * level.scale); y <= whole_below(box.high.y * level.scale);
           ++y) {
        const CellSet::Tile* tile = level.roads.find(GridIndex{x, y} >> kTileBits);
        if (tile != nullptr && (*tile)[CellSet::offset_of({x, y})] != kInSet) return false;
      }
    }
    return true;
  });
}

void CostSurface::add_road(std::span<const Point> line) {
  const Box box = box_of(line);
  for (Level& level : levels_) {
    if (!meet(box, level.surroundings)) continue;
    for (size_t i = 1; i < line.size(); ++i) mark_road(level, line[i - 1], line[i]);
  }
}

DepthField CostSurface::field_within(const Level& level, Cost cost) const {
  CellSet reached(level.costs.bounds(), kNotInSet);
  for (const auto& [index, tile] : level.costs.all()) {
    check_interrupts();
    const CellSet::Tile cells = cells_within(tile, cost);
    if (std::memchr(cells.data(), kInSet, cells.size()) != nullptr) reached.make(index) = cells;
  }
  DepthField field = depth_field(
      reached, level.roads, margin_ ? Widening{std::max(*margin_ * level.scale, 1.0), 0} : kDefaultWidening);
  for (const auto& [index, tile] : cover_.all()) {
    DepthField::Tile& depths = field.make(index);
    std::ranges::transform(depths, tile, depths.begin(), [](Depth a, Depth b) { return a > b ? a : b; });
  }
  return field;
}

double CostSurface::largest_filled_hole(const Level& level) const {
  return margin_ ? kHoleInSquareMargins * std::pow(*margin_ * level.scale, 2) : kDefaultHole;
}

std::vector<Polygon> CostSurface::area_within(Cost cost) {
  cost = std::min(cost, kHighestCost);
  for (; cost >= levels_[traced_level_].end; ++traced_level_) {
    const Level& passed = levels_[traced_level_];
    DepthField last = field_within(passed, std::nextafter(passed.end, -kInfinity));
    fill_holes(last, largest_filled_hole(passed));
    cover_ = coarser_cover(last);
  }
  const Level& level = levels_[traced_level_];
  DepthField field = field_within(level, cost);
  fill_holes(field, largest_filled_hole(level));
  std::vector<Polygon> polygons;
  for (const GridPolygon& traced : trace_contours(field)) {
    Polygon& polygon = polygons.emplace_back();
    for (const GridRing& ring : traced) {
      Points& points = polygon.emplace_back();
      for (const GridIndex point : ring) points.push_back(point_at(point, 1 / (level.scale * kStepsInCell)));
      points.push_back(points.front());
    }
  }
  return polygons;
}

}  // namespace roadnet
