// A GPS track, and the points of it that say something about its route.
#pragma once

#include "geo/polyline.h"

namespace roadnet {

struct Fix {
  Point at;        // as the ruler takes it; NaN if it has no place
  double seconds;  // NaN if unknown
};

struct Track {
  std::vector<Fix> fixes;
  Ruler ruler;
  double error;  // the standard deviation of a fix along each axis
};

// Fixes that follow each other at one spot. They count once, as their errors would otherwise look like
// travel.
struct Sample {
  uint32_t first;
  uint32_t last;
  uint32_t middle;  // the one that stands for them all
};

// In order. A leap away and straight back belongs to no sample, unless it lies within one.
std::vector<Sample> samples_of(const Track& track);

}  // namespace roadnet
