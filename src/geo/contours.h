// The outline of the area in which a field is positive, by marching squares.
//
// In each cell the area is the convex hull of the positive corners and of the points at which the field
// changes sign along the cell's sides. Those points lie strictly between the corners, so rings never touch,
// and they only move outwards when the field grows. A field that is nowhere less than another thus has an
// area that covers the other's. All of it is in whole numbers, so no rounding can spoil that.
#pragma once

#include "geo/tiles.h"

namespace roadnet {

// At each corner of the grid, roughly how deep inside the area it is.
using Depth = int16_t;
using DepthField = Tiles<Depth>;
constexpr int kDepthOfCell = 64;
constexpr Depth kFarOutside = -4 * kDepthOfCell;

// The points of a ring are in these parts of a cell.
constexpr int kStepsInCell = 16;
// Its first point is not repeated.
using GridRing = std::vector<GridIndex>;
// The outer ring, anticlockwise, and then the holes, clockwise.
using GridPolygon = std::vector<GridRing>;

// They are cut off at the field's bounds.
std::vector<GridPolygon> trace_contours(const DepthField& field);

void fill_holes(DepthField& field, double most_cells);

// A field with cells of twice the width whose area covers this one's, and little more.
DepthField coarser_cover(const DepthField& fine);

}  // namespace roadnet
