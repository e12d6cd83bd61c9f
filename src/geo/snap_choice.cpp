#include "geo/snap_choice.h"

namespace roadnet {

void SnapChoice::consider(const SnapCandidate& candidate) {
  const auto& [edge, nearest] = candidate;
  const std::pair rank(nearest.distance, edge.id);
  const auto beats = [&](const std::optional<SnapCandidate>& best) {
    return !best || rank < std::pair(best->nearest.distance, best->edge.id);
  };
  if (std::min(edge.cost, edge.reverse_cost) == kInfinity || std::ranges::binary_search(avoided_, edge.id))
    return;
  if (beats(nearest_)) nearest_ = candidate;
  if (nearest.distance <= max_snap_ && beats(nearest_connected_) && is_connected_(edge))
    nearest_connected_ = candidate;
}

}  // namespace roadnet
