#include "geo/snap_choice.h"

namespace roadnet {

void SnapChoice::consider(const SnapCandidate& candidate) {
  const auto& [edge, nearest] = candidate;
  if (std::min(edge.cost, edge.reverse_cost) == kInfinity || !(nearest.distance <= reach())) return;
  least_ = std::min(least_, nearest.distance);
  candidates_.push_back(candidate);
}

std::vector<SnapCandidate> SnapChoice::chosen() const {
  const auto id_of = [](const SnapCandidate& candidate) { return candidate.edge.id; };
  std::vector<SnapCandidate> near = candidates_;
  std::erase_if(near, [&](const SnapCandidate& candidate) { return candidate.nearest.distance > reach(); });
  std::ranges::sort(near, {}, id_of);
  near.erase(std::ranges::unique(near, {}, id_of).begin(), near.end());
  return near;
}

}  // namespace roadnet
