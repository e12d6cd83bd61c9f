#pragma once

#include "index/hiti/nesting.h"

namespace roadnet::hiti {

// Writes the cells, the directory and the homes, and fills in the header's counts. A cell that is as `before`
// lists it keeps its serial, and the others of that list are removed.
void build(ChunkStore& store, Header& header, const LocalGraph& graph, const Nesting& nesting,
           std::span<const Entry> before);

// Throws Unreadable unless every cell is as a build would make it.
void verify(const Stored& stored, const LocalGraph& graph);

}  // namespace roadnet::hiti
