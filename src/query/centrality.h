// Closeness and betweenness, estimated from the distances of sampled vertices.
#pragma once

#include <functional>

#include "index/network.h"

namespace roadnet {

struct Sampling {
  std::optional<uint64_t> samples;  // ln(n) / 0.01 if not given
  int64_t seed;
  size_t memory;  // for the table of distances
};

void closeness(Network& network, const Sampling& sampling,
               const std::function<void(VertexId, double closeness, double harmonic)>& visit);
void betweenness(Network& network, const Sampling& sampling,
                 const std::function<void(VertexId, double)>& visit);

}  // namespace roadnet
