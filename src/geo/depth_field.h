// Widens the cells of the roads reached into an area. Every step is monotone: more cells reached give a
// field that is nowhere less.
#pragma once

#include "geo/contours.h"

namespace roadnet {

// A set of cells, in the form from which distances are taken: each holds its squared distance to the set as
// far as that is known.
using CellSet = Tiles<uint8_t>;
constexpr uint8_t kInSet = 0;
constexpr uint8_t kNotInSet = 255;

// In cells.
struct Widening {
  static constexpr int kMost = 12;

  double margin;
  double closing;  // the area spans the gaps into which no disc of this radius fits; 0 for none
};

// Positive at each corner of a cell `reached`, and as far out as the widening goes, but only half-way to the
// other cells of `roads`.
DepthField depth_field(const CellSet& reached, const CellSet& roads, Widening widening);

}  // namespace roadnet
