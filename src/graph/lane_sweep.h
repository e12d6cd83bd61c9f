// Distances from many sources at once. Each source has a lane, and a vertex's lanes lie side by side, so that
// one vector instruction serves several sources.
#pragma once

#include <bit>

#include "graph/search.h"

namespace roadnet {

// The most of `wanted` lanes whose table fits in `memory`; at least one.
inline size_t lanes_that_fit(size_t wanted, size_t vertices, size_t memory) {
  return std::min(wanted, std::bit_floor(memory / sizeof(Cost) / (vertices + 1) + 1));
}

class LaneSweep {
 public:
  // It may overwrite the distances.
  using Visitor = std::function<void(Vertex, std::span<Cost> distances)>;

  virtual ~LaneSweep() = default;

  virtual size_t lanes() const = 0;
  // About how many arcs Dijkstra relaxes in the time that one lane takes, however small `max_cost` is.
  virtual uint64_t least_work() const = 0;
  // For at most lanes() sources. Visits each vertex that is within `max_cost` of any, and perhaps others,
  // once and in no particular order. A distance beyond `max_cost` may be too great.
  virtual void run(const EndpointLists& sources, Cost max_cost, const Visitor& visit) = 0;
};

}  // namespace roadnet
