// The physical order of a network's edge table.
#pragma once

#include "layout/clustering.h"
#include "layout/replay.h"
#include "pg/catalog/definition.h"

namespace roadnet::pg {

// Returns the table that it wrote: the edge table itself, or a new one called `copy_to`.
Oid cluster_links(const std::string& network, Layout layout, const std::optional<std::string>& copy_to);

struct LayoutReport {
  int64_t pages = 0;
  double fill = 0;
  double cross_page_share = 0;
  double page_misses = 0;
};

LayoutReport report_layout(const std::string& network, layout::Replay replay);

}  // namespace roadnet::pg
