// Chooses the edges that a point is put on, among candidates that arrive in any order.
#pragma once

#include "geo/places.h"
#include "geo/polyline.h"

namespace roadnet {

struct SnapCandidate {
  StoredEdge edge;
  Polyline::Nearest nearest;
};

// The nearest open edges within a limit. Several are equally near at a junction, and where a street has a row
// for each direction.
class SnapChoice {
 public:
  static constexpr double kEquallyNear = 1e-6;  // rounding differs with the way that a line is drawn

  explicit SnapChoice(double limit) : limit_(limit) {}

  // No candidate beyond this can be chosen.
  double reach() const { return std::min(limit_, least_ + kEquallyNear); }
  void consider(const SnapCandidate& candidate);

  // By id.
  std::vector<SnapCandidate> chosen() const;
  // Infinity if there are none.
  double distance() const { return least_; }

 private:
  double limit_;
  double least_ = kInfinity;
  std::vector<SnapCandidate> candidates_;
};

}  // namespace roadnet
