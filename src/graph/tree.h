// Turns distances into a tree of original edges, in one sequential scan of the graph.
#pragma once

#include <functional>
#include <span>

#include "graph/distance_table.h"
#include "graph/search.h"
#include "graph/stored_graph.h"

namespace roadnet {

struct TreeEdge {
  VertexId node;
  VertexId parent;  // a root is its own, by edge -1
  EdgeId edge;
  Cost cost;
  Cost distance;
};

using TreeSink = std::function<void(const std::vector<TreeEdge>&)>;

// Hands over, in batches, the vertices within `max_cost` by the table's first lane.
void tree_from_distances(const StoredGraph& graph, Endpoints roots, Direction direction,
                         const DistanceTable& table, Cost max_cost, const TreeSink& sink);

}  // namespace roadnet
