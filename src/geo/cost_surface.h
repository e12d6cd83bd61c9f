// The areas within costs of some origins, drawn on a grid.
//
// Roads arrive in order of cost, and each cell keeps the least cost of the roads in it. When they have spread
// over too many tiles, the drawing goes on at a new level, with cells of twice the width. A cost belongs to
// the level that was in use when the roads of that cost arrived, so its grid depends on no higher cost, and
// a level's memory has a limit.
//
// An area is the contour of a field that only grows with the cost (depth_field.h, contours.h), and each level
// starts from a cover of the last area of the level before. So any two areas nest, even of separate drawings.
#pragma once

#include <optional>
#include <span>

#include "base/types.h"
#include "geo/box.h"
#include "geo/depth_field.h"
#include "geo/wkb.h"

namespace roadnet {

// A way into a line from one end: the cost there, and that of going all the way across.
struct WayIn {
  Cost entering = kInfinity;
  Cost across = 0;

  Cost cost_at(double share) const { return entering + across * share; }
};

// Its coordinates and lengths are in cells of the first level.
class CostSurface {
 public:
  // The least and the greatest margin at which the first level draws well.
  static constexpr double kFinestMargin = 4;
  static constexpr double kWidestMargin = 8;

  // Without a margin, each level has one that suits its cells, and closes the gaps between roads.
  CostSurface(GridBounds bounds, std::optional<double> margin, size_t origins);

  // First the roads reached, in order of their least cost, and then the highest cost that will be asked for.
  // Cost is spread over a line's length on the ground, where a cell is `aspect` times as wide as it is high.
  void add_reached(std::span<const Point> line, WayIn from_start, WayIn from_end, double aspect = 1);
  // One that is drawn when its turn comes. With a `meeting`, each way in serves only its own side of that
  // share.
  void add_later(std::span<const Point> line, WayIn from_start, WayIn from_end, double aspect,
                 std::optional<double> meeting);
  void end_reached(Cost max_cost);

  // Then every other open road that meets one of these boxes.
  std::vector<Box> surroundings() const;
  void add_road(std::span<const Point> line);
  // Only if adding it would change nothing. On coarse levels that is so for most.
  bool has_roads_around(std::span<const Point> line) const;

  // Then the area for each cost, in ascending order.
  std::vector<Polygon> area_within(Cost cost);

 private:
  struct Level {
    Tiles<Cost> costs;
    CellSet roads;
    double scale;          // its cells in one of the first level
    Cost end = kInfinity;  // the least cost that belongs to a later level
    Box surroundings{{kInfinity, kInfinity}, {-kInfinity, -kInfinity}};  // once it is closed
  };
  // Part of a road that is too long to be drawn at once, for it could spread over any number of tiles.
  struct Piece {
    Points line;
    WayIn from_start;
    WayIn from_end;
    double aspect;
    uint64_t number;

    Cost least() const { return std::min(from_start.entering, from_end.entering); }
    bool operator>(const Piece& other) const {
      return std::pair(least(), number) > std::pair(other.least(), other.number);
    }
  };

  bool is_full(const Level& level) const;
  static void close(Level& level);
  void add_level(Cost from);
  void draw(std::span<const Point> line, WayIn from_start, WayIn from_end, double aspect);
  void measure(std::span<const Point> line, double aspect);
  std::pair<Points, Points> cut(std::span<const Point> line, double share) const;
  void queue(Points line, WayIn from_start, WayIn from_end, double aspect);
  void draw_pieces_within(Cost cost);
  static void mark_road(Level& level, Point from, Point to);
  DepthField field_within(const Level& level, Cost cost) const;
  double largest_filled_hole(const Level& level) const;

  std::optional<double> margin_;
  size_t origins_;
  std::vector<Level> levels_;
  std::vector<Piece> pieces_;  // a heap
  uint64_t piece_count_ = 0;
  std::vector<double> along_;
  size_t traced_level_ = 0;
  DepthField cover_;  // of the areas of the levels before that one
};

}  // namespace roadnet
