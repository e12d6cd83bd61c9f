// What each edge carries if amounts travel by their shortest paths.
#pragma once

#include "index/network.h"

namespace roadnet {

struct Demand {
  VertexPair ends;  // vertices of the roads, or kNoVertex
  double amount;
};

// The stored graph does not know which end of an edge is its source, so a flow names the end that it counts
// from. Round a loop, `along` is the forward direction.
struct EdgeFlow {
  EdgeId edge;
  VertexId from;
  double along = 0;
  double against = 0;
};

struct Flows {
  std::vector<EdgeFlow> edges;  // those that carry something, sorted
  double stranded = 0;          // the amounts between vertices that no route joins
};

// `memory` is for the shortcuts whose amounts are being added up.
Flows edge_flows(Network& network, std::vector<Demand> demands, size_t memory);

}  // namespace roadnet
