// What a write has done to a graph, for its indexes to follow.
#pragma once

#include <vector>

#include "graph/edge.h"

namespace roadnet {

// A row as some write saw it: an edge that may since have changed, appeared or gone, and where to look for
// it.
struct EdgeMention {
  EdgeId id;
  VertexId source;
  VertexId target;
};

// Each pair of ends has the lower vertex first.
struct GraphChanges {
  std::vector<EdgeEnds> changed{};  // ends between which some edge changed, came or went
  std::vector<EdgeEnds> added{};    // those among them with a new edge
  bool is_wholesale = false;        // so many costs have changed that `changed` does not list them

  bool empty() const { return changed.empty() && !is_wholesale; }
  void include(const GraphChanges& more) {
    changed.insert(changed.end(), more.changed.begin(), more.changed.end());
    added.insert(added.end(), more.added.begin(), more.added.end());
    is_wholesale |= more.is_wholesale;
  }
};

}  // namespace roadnet
