// The stored graph: a header, the vertices with their edges in groups, and a dictionary from ids to vertices.
#pragma once

#include "graph/edge.h"
#include "storage/blob.h"

namespace roadnet {

inline constexpr uint32_t kMaxVertices = 1'000'000'000;
inline constexpr uint64_t kMaxEdges = 2'000'000'000;

struct GraphHeader {
  static constexpr uint32_t kFormat = 1;

  uint32_t format = kFormat;
  uint32_t vertex_slots = 0;  // vertices keep their numbers when they lose their last edge
  uint32_t vertex_count = 0;
  uint32_t bucket_count = 0;
  uint64_t edge_count = 0;
  // Random, and new after each change. An index is current while its header holds the same stamp.
  uint64_t stamp = 0;
};

// A group holds, for kGroupVertices consecutive vertices: where each one's half-edges start, their ids, and
// the half-edges.
inline constexpr uint32_t kGroupVertices = 32;
inline constexpr uint64_t kGroupIdsOffset = (kGroupVertices + 1) * sizeof(uint32_t);
inline constexpr uint64_t kGroupEdgesOffset = kGroupIdsOffset + kGroupVertices * sizeof(VertexId);

inline bool is_sound(const HalfEdge& half, const GraphHeader& header) {
  return half.vacant() || (half.other < header.vertex_slots && half.out >= 0 && half.in >= 0);
}

inline BlobKey group_key(uint32_t group) { return {1, group}; }
inline BlobKey bucket_key(uint32_t bucket) { return {2, bucket}; }

}  // namespace roadnet
