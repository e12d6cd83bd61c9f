// What the graph alone tells of the faults of a map.
#pragma once

#include "geo/places.h"
#include "index/network.h"

namespace roadnet {

// A vertex all of whose edges lead to one other.
struct DeadEnd {
  StoredEdge edge;  // the one with the least id, seen from there
  VertexId id;
  VertexId other_id;
};

struct RoadProblems {
  // Edges with an end outside the largest component: traps if a route leads to or from that component.
  std::vector<EdgeId> islands;
  std::vector<EdgeId> traps;
  std::vector<EdgeId> parallel;  // each joins the same vertices as another
  std::vector<DeadEnd> dead_ends;
};

RoadProblems road_problems(Network& network);

}  // namespace roadnet
