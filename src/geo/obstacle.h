// Tells exactly which lines meet a shape in the plane, whether or not that is valid.
//
// The shape is never intersected with itself, so one that crosses itself a million times is no harder than
// its number of points. A point is in a polygon if a ray from it crosses the rings an odd number of times.
#pragma once

#include <memory>

#include "geo/box.h"
#include "geo/wkb.h"

namespace roadnet {

class Obstacle {
 public:
  explicit Obstacle(Figure figure);
  Obstacle(const Obstacle&) = delete;
  Obstacle& operator=(const Obstacle&) = delete;
  ~Obstacle();

  const Box& extent() const { return extent_; }
  bool meets(const Box& box) const;
  // A line has one or more points.
  bool meets(std::span<const Point> line) const;
  // Where the line first meets it, if it does.
  std::optional<Point> first_contact(std::span<const Point> line) const;

 private:
  struct Path {
    Points points;
    std::optional<size_t> polygon;  // of which it is a ring
  };
  struct Tree;

  // Whether test(path, from, to) holds for one of the segments whose boxes meet this one.
  template <class Test>
  bool any_segment(const Box& box, Test test) const;
  bool surrounds(Point point) const;

  std::vector<Path> paths_;
  bool has_polygons_;
  Box extent_ = kNoBox;
  std::unique_ptr<Tree> tree_;
};

}  // namespace roadnet
