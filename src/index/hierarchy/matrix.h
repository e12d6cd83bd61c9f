// Many-to-many distances as a min-plus product of the ends' distances to their ancestors.
#pragma once

#include <functional>
#include <span>
#include <vector>

#include "graph/search.h"
#include "index/hierarchy/walk.h"

namespace roadnet::hierarchy {

// A vertex's distances to, or from, the rows of one node above it.
struct AncestorDistances {
  NodeRef node;
  std::span<const Cost> distances;
};

// Takes one or more of the endpoints away, all on one way to a root, and lists the nodes of that way from the
// lowest up. The result is valid until the next call.
using AncestorSource = std::function<std::span<const AncestorDistances>(std::vector<Endpoint>&, Direction)>;

void list_ancestors(const Walk& walk, std::vector<AncestorDistances>& found);
AncestorSource walked_ancestors(const Stored& stored);

// Hands over the rows in order.
void distance_matrix(const AncestorSource& ancestors, const EndpointLists& sources,
                     const EndpointLists& targets, const RowSink& sink);

}  // namespace roadnet::hierarchy
