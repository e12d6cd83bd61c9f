// The steps that decide where lines are joined, in the order in which they are taken.
#pragma once

#include "lines/line_set.h"

namespace roadnet {

// Gives lines of one level a common point wherever they cross or touch.
void share_crossings(LineSet& lines);

// Makes a junction of every end and, if asked, of every point that lines share. Lines that only pass through
// a point are joined there if they are on one level.
void find_junctions(LineSet& lines, bool at_shared_points);

struct EndCounts {
  size_t on_lines = 0;  // that share a point with the middle of a line
  size_t joined = 0;    // that meet only ends, and share a junction with one of them
  size_t parted = 0;    // or with none
};
EndCounts count_ends(const LineSet& lines);

// Joins each end to the junctions within `tolerance` and, if asked, to the lines of its level. It parts
// nothing that was joined, and moves no point further than that.
void join_within(LineSet& lines, double tolerance, bool to_lines);

}  // namespace roadnet
