#include "lines/segment_turns.h"

#include <algorithm>

namespace roadnet {

std::span<const SegmentTurns::SegmentEdge> SegmentTurns::edges_of(const std::string& segment) const {
  const auto found = edges_.find(segment);
  return found == edges_.end() ? std::span<const SegmentEdge>() : found->second;
}

std::vector<EdgeId> SegmentTurns::at_connector(const std::string& segment, Junction connector,
                                               std::optional<Heading> heading, bool arriving) const {
  std::vector<EdgeId> found;
  for (const SegmentEdge& edge : edges_of(segment)) {
    const bool forward = heading != Heading::kBackward && (arriving ? edge.target : edge.source) == connector;
    const bool backward = heading != Heading::kForward && (arriving ? edge.source : edge.target) == connector;
    if (forward || backward) found.push_back(edge.id);
  }
  return found;
}

std::vector<EdgeId> SegmentTurns::along(const std::string& segment, Junction from, Junction to) const {
  for (const bool forward : {true, false}) {
    std::vector<EdgeId> path;
    Junction at = kNoJunction;
    for (const SegmentEdge& edge : edges_of(segment)) {
      if (edge.source == (forward ? from : to)) {
        path.clear();
      } else if (edge.source != at) {
        continue;
      }
      path.push_back(edge.id);
      at = edge.target;
      if (at != (forward ? to : from)) continue;
      if (!forward) std::ranges::reverse(path);
      return path;
    }
  }
  return {};
}

std::vector<std::vector<EdgeId>> SegmentTurns::paths_of(const Transition& transition) const {
  const std::vector<Transition::Step>& steps = transition.steps;
  if (steps.empty()) return {};
  std::vector<EdgeId> middle;
  for (size_t i = 0; i + 1 < steps.size(); ++i) {
    const std::vector<EdgeId> edges = along(steps[i].segment, steps[i].connector, steps[i + 1].connector);
    if (edges.empty()) return {};
    middle.insert(middle.end(), edges.begin(), edges.end());
  }
  std::vector<std::vector<EdgeId>> paths;
  for (const EdgeId first :
       at_connector(transition.from_segment, steps[0].connector, transition.heading, true)) {
    for (const EdgeId last :
         at_connector(steps.back().segment, steps.back().connector, transition.final_heading, false)) {
      std::vector<EdgeId>& path = paths.emplace_back(1, first);
      path.insert(path.end(), middle.begin(), middle.end());
      path.push_back(last);
    }
  }
  return paths;
}

}  // namespace roadnet
