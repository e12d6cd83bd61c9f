#pragma once

#include "index/fragments/build.h"

namespace roadnet::fragments {

// The boundary sets as they are stored.
Sketch read_sketch(const Stored& stored);

// Throws Unreadable unless the fragments hold just the graph's edges, with the right matrices. Of the bounds
// it checks only that they can be read.
void verify(const Stored& stored, const StoredGraph& graph);

}  // namespace roadnet::fragments
