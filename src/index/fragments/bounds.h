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
  Cost upper = kInfinity;
  // For each set, no path is shorter from the source to it, or from it to the target. A bound above `upper`
  // may be cut down to just above it.
  std::vector<Cost> behind;
  std::vector<Cost> ahead;
};

// `kind` is kBsdm or kXhop. Lower bounds are needed up to `stretch` times the upper one.
Bounds find_bounds(const Stored& stored, Pruning kind, std::span<const EndSet> from,
                   std::span<const EndSet> to, double stretch);

Cost bsdm_cell(BlobReader& matrix, const Header& header, uint32_t row, uint32_t column);

}  // namespace roadnet::fragments
