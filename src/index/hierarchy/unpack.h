#pragma once

#include "graph/shortcut_search.h"
#include "index/hierarchy/walk.h"

namespace roadnet::hierarchy {

inline ArcKey key_of(DirectedArc arc) {
  return ArcKey{(int64_t{arc.block} << 32 | arc.arc) * 2 + (arc.down ? 1 : 0)};
}

inline DirectedArc arc_of(ArcKey key) {
  const auto bits = static_cast<uint64_t>(key);
  return {static_cast<uint32_t>(bits >> 33), static_cast<uint32_t>(bits >> 1), bits % 2 == 1};
}

inline ArcHalves halves_of(Via triangle) {
  return {key_of({triangle.block(), triangle.down_arc(), true}),
          key_of({triangle.block(), triangle.up_arc(), false})};
}

// Without ids, a step's `from` is the number of its vertex, which saves a fifth of the pages.
enum class Steps { kWhole, kWithoutIds };

// Sets `path` to the edges that the arcs, which lead from one of `ends` to the other, stand for.
void unpack(const Stored& stored, const StoredGraph& graph, VertexPair ends,
            std::span<const DirectedArc> arcs, Steps steps, Path& path);

}  // namespace roadnet::hierarchy
