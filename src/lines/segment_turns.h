// Overture's prohibited transitions, which name segments and connectors, as paths of edges.
#pragma once

#include <string>
#include <unordered_map>

#include "base/types.h"
#include "lines/line_set.h"
#include "profile/mode.h"

namespace roadnet {

struct Transition {
  struct Step {
    Junction connector;
    std::string segment;
  };

  std::string from_segment;
  std::optional<Heading> heading;
  std::vector<Step> steps;
  std::optional<Heading> final_heading;
};

class SegmentTurns {
 public:
  // In order along each segment.
  void add_edge(const std::string& segment, EdgeId id, Junction source, Junction target) {
    edges_[segment].push_back({id, source, target});
  }

  // None if it names a segment or a connector that has no edge.
  std::vector<std::vector<EdgeId>> paths_of(const Transition& transition) const;

 private:
  struct SegmentEdge {
    EdgeId id;
    Junction source;
    Junction target;
  };

  std::span<const SegmentEdge> edges_of(const std::string& segment) const;
  std::vector<EdgeId> at_connector(const std::string& segment, Junction connector,
                                   std::optional<Heading> heading, bool arriving) const;
  std::vector<EdgeId> along(const std::string& segment, Junction from, Junction to) const;

  std::unordered_map<std::string, std::vector<SegmentEdge>> edges_;
};

}  // namespace roadnet
