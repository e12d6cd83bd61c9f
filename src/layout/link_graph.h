// The edge table as the clustering methods of Huang, Jing and Rundensteiner see it. All rows of one origin
// stay together, so a layout puts vertices on pages.
#pragma once

#include "base/point.h"
#include "graph/grouped.h"
#include "graph/local_graph.h"

namespace roadnet::layout {

struct LinkGraph {
  LocalGraph graph;              // an edge for each row, from its source
  std::vector<uint64_t> bytes;   // of each vertex's rows
  std::vector<Point> positions;  // empty without geometry
  uint64_t page_bytes = 0;
};

// The vertices of each page. A vertex with more than a page of rows has one to itself, and runs over.
using Pages = Grouped<Vertex>;

// Starts a new page whenever the next vertex would go beyond `capacity`.
Pages pack(const LinkGraph& links, std::span<const Vertex> order, uint64_t capacity);

// The share of the links whose ends lie on different pages.
double cut_share(const LinkGraph& links, const Pages& pages);

Pages random_pages(const LinkGraph& links);
// SPC, with pages filled up to `capacity`.
Pages spatial_pages(const LinkGraph& links, uint64_t capacity);
// TopoC.
Pages topological_pages(const LinkGraph& links);
// TWPC. With `by_weight`, of equally many cut links it prefers the costliest.
Pages two_way_pages(const LinkGraph& links, bool by_weight);
Pages hybrid_pages(const LinkGraph& links);

}  // namespace roadnet::layout
