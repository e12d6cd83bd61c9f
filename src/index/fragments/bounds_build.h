#pragma once

#include "graph/search.h"
#include "index/fragments/build.h"

namespace roadnet::fragments {

// Hands over the distances between boundary vertices, which are given by their boundary numbers.
using BoundaryMatrix =
    std::function<void(std::span<const uint32_t> sources, std::span<const uint32_t> targets, const RowSink&)>;

// Writes the bounds that the header's options ask for, and fills in the options that were left open.
void build_bounds(ChunkStore& store, Header& header, const Sketch& sketch, const BoundaryMatrix& distances);

}  // namespace roadnet::fragments
