// What a layout costs the searches that read the edge table.
#pragma once

#include "graph/local_graph.h"

namespace roadnet::layout {

struct Replay {
  uint32_t buffer_pages;
  uint32_t sources;
  Cost max_cost;
  bool reads_arriving_rows;  // as it must if some row can be travelled backwards
};

// `pages` gives each edge's page, numbered from 0. Returns the mean misses of a search, each with an empty
// LRU buffer.
double mean_page_misses(const LocalGraph& graph, std::span<const uint32_t> pages, const Replay& replay);

// The share of rows that do not lie on the page where their target's rows start.
double cross_page_share(const LocalGraph& graph, std::span<const uint32_t> pages);

}  // namespace roadnet::layout
