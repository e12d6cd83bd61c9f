// How much of something, such as jobs, is within reach of every vertex.
#pragma once

#include <functional>

#include "base/options.h"
#include "index/network.h"

namespace roadnet {

// How a weight falls with its cost c: not at all, by 1 - c / scale, or by exp(-c / scale).
enum class Decay { kNone, kLinear, kExponential };

template <>
struct Words<Decay> {
  static constexpr std::array kAll{"none", "linear", "exponential"};
};

struct Reach {
  Cost max_cost;
  Decay decay;
  Cost scale;
};

struct WeightedTarget {
  Vertex vertex;  // kNoVertex counts for nothing
  double weight;
};

// Visits every vertex of the roads. `memory` is for tables of distances.
void accessibility(Network& network, std::vector<WeightedTarget> targets, Reach reach, size_t memory,
                   const std::function<void(VertexId, double score)>& visit);

}  // namespace roadnet
