// Many-to-many distances as a min-plus product of the ends' distances to their ancestors.
#pragma once

#include <functional>
#include <span>
#include <vector>

#include "graph/search.h"
#include "hierarchy/format.h"

namespace roadnet::hierarchy {

// A vertex's distances to, or from, the rows of one node above it.
struct AncestorDistances {
  NodeRef node;
  std::span<const Cost> distances;
};

// Lists a vertex's ancestors from its own node to the root. The result is valid until the next call.
using AncestorSource = std::function<std::span<const AncestorDistances>(Vertex, Direction)>;

AncestorSource walked_ancestors(const Stored& stored);

// Hands over the rows in order. A kNoVertex has no routes.
void distance_matrix(const AncestorSource& ancestors, std::span<const Vertex> sources,
                     std::span<const Vertex> targets, const RowSink& sink);

}  // namespace roadnet::hierarchy
