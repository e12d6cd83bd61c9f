#pragma once

#include <memory>

#include "lines/line_set.h"

namespace roadnet {

// Finds the segments of a LineSet near a place, by their measured coordinates. A segment is known by its
// first point.
class SegmentIndex {
 public:
  explicit SegmentIndex(const LineSet& lines);
  SegmentIndex(const SegmentIndex&) = delete;
  SegmentIndex& operator=(const SegmentIndex&) = delete;
  ~SegmentIndex();

  // All that come within `reach` metres of the box with these corners, and some more. In order.
  const std::vector<size_t>& near(Point corner, Point opposite, double reach);

 private:
  struct Tree;

  const LineSet& lines_;
  std::unique_ptr<Tree> tree_;
  std::vector<size_t> found_;
};

}  // namespace roadnet
