#pragma once

#include "base/large_vector.h"
#include "base/types.h"

namespace roadnet {

// Every vertex's distances from several sources, side by side so that one vector instruction serves them all.
class DistanceTable {
 public:
  DistanceTable(size_t vertices, size_t lanes) : lanes_(lanes), costs_(vertices * lanes, kInfinity) {}

  size_t lanes() const { return lanes_; }
  Cost* of(size_t vertex) { return costs_.data() + vertex * lanes_; }
  const Cost* of(size_t vertex) const { return costs_.data() + vertex * lanes_; }
  void clear() { std::fill(costs_.begin(), costs_.end(), kInfinity); }

 private:
  size_t lanes_;
  LargeVector<Cost> costs_;
};

}  // namespace roadnet
