// Chooses the edge that a point is put on, among candidates that arrive in any order.
#pragma once

#include <functional>

#include "geo/places.h"
#include "geo/polyline.h"

namespace roadnet {

struct SnapCandidate {
  StoredEdge edge;
  Polyline::Nearest nearest;
};

// The nearest open edge within `max_snap` that is connected, or failing that the nearest open edge. Of
// equally near ones it takes the least id.
class SnapChoice {
 public:
  // `avoided` is sorted, and counts as closed. `is_connected` is asked only of an edge that would win.
  SnapChoice(double max_snap, std::span<const EdgeId> avoided,
             std::function<bool(const StoredEdge&)> is_connected)
      : max_snap_(max_snap), avoided_(avoided), is_connected_(std::move(is_connected)) {}

  void consider(const SnapCandidate& candidate);

  // No candidate beyond this can be snapped to.
  double reach() const { return nearest_connected_ ? nearest_connected_->nearest.distance : max_snap_; }
  // Whether a candidate at that distance could change best().
  bool could_use(double distance) const {
    return !nearest_ || distance <= std::max(reach(), nearest_->nearest.distance);
  }
  // It may lie beyond max_snap, which lets the caller say how far the nearest road is.
  const std::optional<SnapCandidate>& best() const {
    return nearest_connected_ ? nearest_connected_ : nearest_;
  }

 private:
  double max_snap_;
  std::span<const EdgeId> avoided_;
  std::function<bool(const StoredEdge&)> is_connected_;
  std::optional<SnapCandidate> nearest_;
  std::optional<SnapCandidate> nearest_connected_;
};

}  // namespace roadnet
