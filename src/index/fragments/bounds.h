// What the stored distances between boundary sets say of one query.
#pragma once

#include "index/fragments/format.h"

namespace roadnet::fragments {

// The least and greatest distance, within an end's fragment, between that end and one of the fragment's sets.
struct EndSet {
  uint32_t set;
  Cost least;
  Cost greatest;
};

struct Bounds {
  Cost upper = kInfinity;   // some route costs no more
  std::vector<Cost> ahead;  // for each set, no path from it to the target is shorter
};

// `kind` is kBsdm or kXhop.
Bounds find_bounds(const Stored& stored, Pruning kind, std::span<const EndSet> from,
                   std::span<const EndSet> to);

// Throws Unreadable unless every hop can be read.
void read_sketch_graph(const Stored& stored);

Cost bsdm_cell(BlobReader& matrix, const Header& header, uint32_t row, uint32_t column);

}  // namespace roadnet::fragments
