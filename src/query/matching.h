// The route that a GPS track most likely took.
#pragma once

#include "query/lanes.h"
#include "query/track.h"

namespace roadnet {

inline constexpr double kMatchReach = 5;  // errors: a fix that is further from a road was not on it

struct Match {
  // What was travelled of a lane, in fractions of it.
  struct Step {
    LaneNumber lane;
    uint32_t part;  // from 1
    double from;
    double to;
  };
  // A sample that is no outlier, and where it was.
  struct Anchor {
    Sample sample;
    size_t step;
    double fraction;
  };

  std::vector<Step> steps;
  std::vector<Anchor> anchors;
};

Match find_match(Lanes& lanes, const Track& track);

struct MatchedFix {
  size_t step;
  double fraction;  // of its lane
};

// Visits every fix in order, with its place on the route, or with nothing if it is an outlier.
void place_fixes(Lanes& lanes, const Track& track, const Match& match,
                 const std::function<void(uint32_t, std::optional<MatchedFix>)>& visit);

}  // namespace roadnet
