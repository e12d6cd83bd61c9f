// The measures of the routes in a matrix, such as their lengths, without unpacking each route.
#pragma once

#include "graph/stored_graph.h"
#include "index/hierarchy/matrix.h"

namespace roadnet::hierarchy {

void measured_matrix(const Stored& stored, const StoredGraph& graph, const EndpointLists& sources,
                     const EndpointLists& targets, const Measures& measures, const MeasuredRowSink& sink);

}  // namespace roadnet::hierarchy
