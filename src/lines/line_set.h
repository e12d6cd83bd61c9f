// The lines of a table on their way to becoming edges: all their points in one array, and which of those are
// junctions.
#pragma once

#include <functional>

#include "geo/line_parts.h"

namespace roadnet {

using Junction = uint32_t;
inline constexpr Junction kNoJunction = UINT32_MAX;

struct LinePoint : Location {
  uint32_t line;
  Junction junction = kNoJunction;
};

// A point to be put into the segment that starts at the point `after`.
struct Insertion {
  size_t after;
  double fraction;
  Location location;
  Junction junction = kNoJunction;
};

struct LineSet {
  Ruler ruler{false};
  std::vector<LinePoint> points;  // line after line, each with two or more
  std::vector<uint32_t> levels;   // by line; the ground is 0

  void add(const Shape& shape, uint32_t level);
  void insert(std::vector<Insertion> insertions);

  bool is_first(size_t point) const { return point == 0 || points[point - 1].line != points[point].line; }
  bool is_last(size_t point) const { return point + 1 == points.size() || is_first(point + 1); }
  bool is_end(size_t point) const { return is_first(point) || is_last(point); }
  uint32_t level_at(size_t point) const { return levels[points[point].line]; }
};

Location between(Location from, Location to, double fraction, Ruler ruler);

// A stretch of a line from one junction to the next.
struct Piece {
  uint32_t line;
  Junction source;
  Junction target;
  std::span<const Point> drawn;
  double length;
};

// Visits the pieces of one line after another. One of no length that ends where it starts is left out.
void for_each_piece(const LineSet& lines, const std::function<void(const Piece&)>& visit);

}  // namespace roadnet
