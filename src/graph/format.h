// The stored graph: a header, the vertices with their edges in groups, and a dictionary from ids to vertices.
#pragma once

#include "graph/edge.h"
#include "storage/blob.h"

namespace roadnet {

inline constexpr uint32_t kMaxVertices = 1'000'000'000;
inline constexpr uint64_t kMaxEdges = 2'000'000'000;

struct GraphHeader {
  static constexpr uint32_t kFormat = 1;

  // Its edges are one-way and have no ids of their own, which takes less than half the space.
  static constexpr uint32_t kArcsFormat = 2;

  uint32_t format = kFormat;
  uint32_t vertex_slots = 0;  // vertices keep their numbers when they lose their last edge
  uint32_t vertex_count = 0;
  uint32_t bucket_count = 0;
  uint64_t edge_count = 0;
  // Random, and new after each change. An index is current while its header holds the same stamp.
  uint64_t stamp = 0;

  bool has_arcs() const { return format == kArcsFormat; }
};

// A graph of arcs has at most one from a vertex to another, so their numbers name it.
inline EdgeId arc_id(Vertex tail, Vertex head) { return EdgeId{tail} << 32 | head; }
inline Vertex tail_of_arc(EdgeId arc) { return static_cast<Vertex>(arc >> 32); }
inline Vertex head_of_arc(EdgeId arc) { return static_cast<Vertex>(arc); }

// How such a graph stores a HalfEdge.
#pragma pack(push, 4)
template <class Number>
struct HalfArc {
  static constexpr Vertex kLeaves = Vertex{1} << 31;

  Number cost;
  Vertex other;  // with kLeaves, if this end is the tail

  static HalfArc of(const HalfEdge& half, Vertex owner) {
    if (half.vacant()) return {0, kNoVertex};
    return tail_of_arc(half.edge) == owner ? HalfArc{static_cast<Number>(half.out), half.other | kLeaves}
                                           : HalfArc{static_cast<Number>(half.in), half.other};
  }
  HalfEdge at(Vertex owner) const {
    if (other == kNoVertex) return {};
    if (other < kLeaves) return {arc_id(other, owner), kInfinity, cost, other};
    return {arc_id(owner, other - kLeaves), cost, kInfinity, other - kLeaves};
  }
};
#pragma pack(pop)

// A group holds, for kGroupVertices consecutive vertices: where each one's half-edges start, their ids, and
// the half-edges.
inline constexpr uint32_t kGroupVertices = 32;
// Set in each start of a group of arcs whose costs are stored as floats.
inline constexpr uint32_t kNarrowArcs = 1U << 31;
inline constexpr uint64_t kGroupIdsOffset = (kGroupVertices + 1) * sizeof(uint32_t);
inline constexpr uint64_t kGroupEdgesOffset = kGroupIdsOffset + kGroupVertices * sizeof(VertexId);

inline bool is_sound(const HalfEdge& half, const GraphHeader& header) {
  return half.vacant() || (half.other < header.vertex_slots && half.out >= 0 && half.in >= 0);
}

inline BlobKey group_key(uint32_t group) { return {1, group}; }
inline BlobKey bucket_key(uint32_t bucket) { return {2, bucket}; }

}  // namespace roadnet
