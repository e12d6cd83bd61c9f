// A stored graph is a shape and a set of costs, each with a header and a stamp of its own. The shape says
// which edges join which vertices, and has a dictionary from ids to vertices. The costs lie in the same
// store, or for a variant in another. Both are cut into groups of consecutive vertices:
//
//     shape:  where each vertex's half-edges start | their ids | the half-edges | for arcs, a TurnCoding
//     costs:  the bytes of one number, as 8 bytes | each half-edge's weight out and in, or a half-arc's
//     turns:  for each half-arc, the cost of its turn | and then the reluctance of each
//
// Releases before 0.3.0 stored a joined format, with one header and the costs inside the half-edges. That is
// still read, and is parted by the first write.
#pragma once

#include "graph/edge.h"
#include "graph/weighing.h"
#include "storage/blob.h"

namespace roadnet {

inline constexpr uint32_t kMaxVertices = 1'000'000'000;
inline constexpr uint64_t kMaxEdges = 2'000'000'000;

// Arcs are one-way and have no ids of their own, which takes less than half the space of edges.
enum class GraphKind { kEdges, kArcs };

struct GraphHeader {
  static constexpr uint32_t kFormat = 3;
  static constexpr uint32_t kArcsFormat = 4;
  static constexpr uint32_t kJoinedFormat = 1;
  static constexpr uint32_t kJoinedArcsFormat = 2;

  uint32_t format = kFormat;
  uint32_t vertex_slots = 0;  // vertices keep their numbers when they lose their last edge
  uint32_t vertex_count = 0;
  uint32_t bucket_count = 0;
  uint64_t edge_count = 0;
  uint64_t shape_stamp = 0;  // random, and new after each change of the shape

  static uint32_t format_of(GraphKind kind) { return kind == GraphKind::kArcs ? kArcsFormat : kFormat; }
  bool has_arcs() const { return format == kArcsFormat || format == kJoinedArcsFormat; }
  bool is_joined() const { return format < kFormat; }

  // A group's shape is about a third of a page.
  uint32_t group_shift() const { return is_joined() ? 5 : has_arcs() ? 7 : 6; }
  uint32_t group_size() const { return 1U << group_shift(); }
  uint32_t group_of(Vertex vertex) const { return vertex >> group_shift(); }
  uint32_t group_count() const { return group_of(vertex_slots + group_size() - 1); }
  uint32_t ids_offset() const { return (group_size() + 1) * sizeof(uint32_t); }
  uint32_t halves_offset() const { return ids_offset() + group_size() * sizeof(VertexId); }
  BlobKey shape_key(uint32_t group) const { return {static_cast<uint8_t>(is_joined() ? 1 : 3), group}; }
  BlobKey costs_key(uint32_t group) const { return {static_cast<uint8_t>(is_joined() ? 1 : 4), group}; }
};

inline BlobKey bucket_key(uint32_t bucket) { return {2, bucket}; }
inline constexpr BlobKey kShapeHeaderKey{5, 0};
inline BlobKey turns_key(uint32_t group) { return {6, group}; }

// How a set of costs makes weights of what the tables say.
struct Pricing {
  Weighing weighing;
  Cost cost_step = 0;
  bool keeps_turn_costs = true;
  // With reluctance, the weighing was chosen for no edge or turn over this weight, and no more edges than
  // this.
  Cost heaviest = 0;
  uint64_t most_edges = 0;

  bool has_room_for(Cost cost, Cost reluctance) const {
    return cost == kInfinity || (weighing.has_reluctance() ? cost + reluctance <= heaviest : reluctance == 0);
  }
  Cost weigh(TurnCost turn) const {
    if (turn.cost == kInfinity) return kInfinity;
    return weighing.weigh(keeps_turn_costs ? round_to_step(turn.cost, cost_step) : 0,
                          round_to_step(turn.reluctance, cost_step));
  }
  bool operator==(const Pricing&) const = default;
};

// It is the store's own header, so every change of a store gives that a new version.
struct CostsHeader {
  uint32_t format;
  uint32_t keeps_turn_costs;
  uint64_t shape_stamp;
  // Random, and new after each change of the costs or the shape. An index is current while it has the same.
  uint64_t stamp;
  uint64_t weighing_step;  // the bits of a double, as are the next two
  uint64_t cost_step;
  uint64_t heaviest;
  uint64_t most_edges;
};

// A graph of arcs has at most one from a vertex to another, so their numbers name it.
inline EdgeId arc_id(Vertex tail, Vertex head) { return EdgeId{tail} << 32 | head; }
inline Vertex tail_of_arc(EdgeId arc) { return static_cast<Vertex>(arc >> 32); }
inline Vertex head_of_arc(EdgeId arc) { return static_cast<Vertex>(arc); }

// A half-edge is stored as its id and its other end. A half-arc is its other end alone, with this bit if its
// owner is the tail.
inline constexpr Vertex kLeaves = Vertex{1} << 31;
inline constexpr uint32_t kHalfEdgeBytes = sizeof(EdgeId) + sizeof(Vertex);
inline constexpr uint32_t kCostsOffset = sizeof(uint64_t);

// The bytes of each number in a group's blob of turns, or 0 if all are zero and none is stored.
struct TurnCoding {
  uint16_t cost_bytes = 0;
  uint16_t reluctance_bytes = 0;
};

// In the joined format, this is set in each start of a group of arcs whose costs are floats.
inline constexpr uint32_t kNarrowJoinedArcs = 1U << 31;

}  // namespace roadnet
