// The shortcut hierarchy in separator order.
//
// Each node of the separator tree owns a few consecutive vertices, its rows. Its borders are the vertices of
// its ancestors that touch its subtree, and rows and borders together are its front. The node holds an arc
// from each row to every later vertex of its front. An arc's cost, up and down, is that of the best path
// through lower vertices only.
//
// The arcs are dense, so none stores its head. A node with three rows and two borders numbers them like this:
//
//              rows      borders
//              a  b  c   x  y      <- the front, at positions 0 to 4
//           a  .  0  1   3  4
//           b  .  .  2   5  6      first the triangle among the rows,
//           c  .  .  .   7  8      then the rectangle from rows to borders
//
// A border is named by its position in the parent's front. A search therefore needs no queue and no array as
// large as the graph, and a node can gain a border without disturbing any other.
//
// In a graph of turns, most vertices round a subtree can only be reached from it, or only lead into it. Such
// a hierarchy is directed: a node has one list of borders for the arcs up and another, of the same length,
// for the arcs down, so that no column is half infinite. A list may name a vertex twice, and the first then
// counts.
//
// Nodes are stored in blocks. A block's topology is part of the hierarchy's shape, which variants share. Each
// set of costs gives the block a blob of costs for each direction, and vias, which say what each arc stands
// for.
//
// Releases before 0.3.0 stored a joined format, with only the shape's header, and each block's Coding in its
// topology. That is still read, and is parted by the first write.
#pragma once

#include <utility>

#include "graph/stored_graph.h"
#include "index/hod/format.h"
#include "partition/separator_tree.h"

namespace roadnet::hierarchy {

// Of the shape.
struct Header {
  static constexpr uint32_t kFormat = 2;
  static constexpr uint32_t kJoinedFormat = 1;

  uint32_t format = kFormat;
  uint32_t block_count = 0;
  uint64_t shape_stamp = 0;  // the graph's
  uint64_t arc_count = 0;
  uint64_t added_arcs = 0;    // since the build, for new edges
  uint32_t added_links = 0;   // the pairs of vertices that needed them
  uint32_t vertex_slots = 0;  // how many vertices have a home
};

// The store's own header.
struct CostsHeader {
  static constexpr uint32_t kFormat = Header::kFormat;
  static constexpr uint32_t kMixed = UINT32_MAX;

  uint32_t format = kFormat;
  uint32_t coding = 0;  // of every block; if that is kMixed, a blob has a byte for each
  uint64_t graph_stamp = 0;
};

inline BlobKey topology_key(uint32_t block) { return {1, block}; }
inline BlobKey up_costs_key(uint32_t block) { return {2, block}; }
inline BlobKey down_costs_key(uint32_t block) { return {3, block}; }
inline BlobKey up_vias_key(uint32_t block) { return {4, block}; }
inline BlobKey down_vias_key(uint32_t block) { return {5, block}; }
inline BlobKey homes_key(uint32_t page) { return {6, page}; }
inline constexpr BlobKey kShapeHeaderKey{7, 0};
inline constexpr BlobKey kCodingsKey{8, 0};

inline constexpr uint32_t kMaxBlocks = (1U << 24) - 1;
inline constexpr uint32_t kMaxBlockNodes = 256;
inline constexpr uint32_t kMaxBlockArcs = 1U << 19;

enum class NodeRef : uint32_t { kNone = UINT32_MAX };

inline NodeRef node_ref(uint32_t block, size_t index) { return NodeRef(block * kMaxBlockNodes + index); }
inline uint32_t block_of(NodeRef ref) { return static_cast<uint32_t>(ref) / kMaxBlockNodes; }
inline uint32_t index_of(NodeRef ref) { return static_cast<uint32_t>(ref) % kMaxBlockNodes; }

// The homes blobs give the node that owns each vertex.
inline constexpr uint32_t kHomesPerPage = kChunkBytes / sizeof(NodeRef);

using Position = uint16_t;  // in a front

struct Node {
  // Its one row is a second copy of a vertex that is at home further down; see extend.cpp.
  static constexpr uint8_t kTwin = 1;

  NodeRef parent = NodeRef::kNone;
  NodeRef first_child = NodeRef::kNone;
  NodeRef next_sibling = NodeRef::kNone;
  Vertex first_vertex = 0;
  uint32_t level = 0;  // above that of every child
  uint32_t first_arc = 0;
  uint32_t first_border = 0;
  uint16_t borders = 0;
  uint8_t rows = 1;
  uint8_t flags = 0;

  uint32_t width() const { return uint32_t{rows} + borders; }
  uint32_t triangle_arcs() const { return rows * (rows - 1U) / 2; }
  uint32_t arc_count() const { return triangle_arcs() + uint32_t{rows} * borders; }
  bool owns(Vertex vertex) const { return vertex - first_vertex < rows; }
  bool has_sound_shape() const { return rows >= 1 && rows <= kMaxRows && width() <= kMaxWidth; }

  // The arc's number in the block; row < column.
  uint32_t arc(uint32_t row, uint32_t column) const {
    if (column < rows) return first_arc + row * (2 * rows - row - 1) / 2 + (column - row - 1);
    return first_arc + triangle_arcs() + row * borders + (column - rows);
  }
};

// How a block's costs are stored.
struct Coding {
  static constexpr uint8_t kNarrow = 1;     // every cost is exactly a float, and is stored as one
  static constexpr uint8_t kSymmetric = 2;  // the down costs equal the up costs, and are not stored

  uint8_t bits = 0;

  bool is_symmetric() const { return (bits & kSymmetric) != 0; }
  CostWidth cost_width() const { return CostWidth((bits & kNarrow) != 0); }
  BlobKey costs_key(uint32_t block, Direction direction) const {
    return direction == Direction::kForward || is_symmetric() ? up_costs_key(block) : down_costs_key(block);
  }
  bool operator==(const Coding&) const = default;
};

// A topology blob is this, the nodes, their borders' positions in the parent, and their borders' vertices. In
// a directed hierarchy the last two come for the arcs up, and again for those down.
struct BlockHeader {
  static constexpr uint32_t kDirected = 4;

  uint32_t node_count = 0;
  uint32_t border_count = 0;
  uint32_t arc_count = 0;
  uint32_t encoding = 0;

  static uint64_t node_offset(uint64_t index) { return sizeof(BlockHeader) + index * sizeof(Node); }
  bool is_directed() const { return (encoding & kDirected) != 0; }
  uint64_t position_offset(uint64_t border, Direction direction) const {
    return node_offset(node_count) + (list_start(direction) + border) * sizeof(Position);
  }
  uint64_t vertices_offset(Direction direction) const {
    return position_offset(border_count, Direction::kBackward) + list_start(direction) * sizeof(Vertex);
  }
  uint64_t list_start(Direction direction) const {
    return is_directed() && direction == Direction::kBackward ? border_count : 0;
  }
};

// What an arc stands for in one direction: an edge, nothing, or a triangle. That is two arcs of one lower
// row, the first travelled down and the second up.
//
//              bit 63      62   61 ... 0
//   triangle   same down   0    block (24 bits), down arc (19), up arc (19)
//   edge       same down   1    lower vertex (31 bits), slot (31)
//   nothing    same down   1    all ones
//
// Down vias are stored only for blocks in which one is not the mirror image of its up via. In a directed
// hierarchy none is, so each arc has both side by side in the blob of up vias: a triangle then needs one
// chunk. vias.h says how they are packed.
class Via {
 public:
  static constexpr int kArcBits = 19;
  static constexpr int kSlotBits = 31;

  Via() = default;  // nothing: the arc joins a vertex to its twin, or has no path
  explicit Via(uint64_t bits) : bits_(bits) {}
  // `slot` is among the half-edges of the arc's lower end.
  static Via edge(Vertex lower, uint32_t slot) { return Via(kEdge | uint64_t{lower} << kSlotBits | slot); }
  static Via triangle(uint32_t block, uint32_t down_arc, uint32_t up_arc) {
    return Via(uint64_t{block} << 2 * kArcBits | uint64_t{down_arc} << kArcBits | up_arc);
  }

  bool is_nothing() const { return (bits_ | kSameDown) == UINT64_MAX; }
  bool is_triangle() const { return (bits_ & kEdge) == 0; }
  Vertex lower() const { return (bits_ >> kSlotBits) & INT32_MAX; }
  uint32_t slot() const { return bits_ & INT32_MAX; }
  uint32_t block() const { return (bits_ >> 2 * kArcBits) & kMaxBlocks; }
  uint32_t down_arc() const { return (bits_ >> kArcBits) % kMaxBlockArcs; }
  uint32_t up_arc() const { return bits_ % kMaxBlockArcs; }
  // The same path, travelled the other way.
  Via mirrored() const { return is_triangle() ? triangle(block(), up_arc(), down_arc()) : unmarked(); }

  // A stored up via is marked if the down via is its mirror image.
  bool same_down() const { return (bits_ & kSameDown) != 0; }
  Via marked() const { return Via(bits_ | kSameDown); }
  Via unmarked() const { return Via(bits_ & ~kSameDown); }

  uint64_t bits() const { return bits_; }
  bool operator==(const Via&) const = default;

 private:
  static constexpr uint64_t kSameDown = uint64_t{1} << 63;
  static constexpr uint64_t kEdge = uint64_t{1} << 62;

  uint64_t bits_ = ~kSameDown;
};

// The stored hierarchy as one snapshot sees it. Holds no chunk, so it may outlive a call.
struct Stored {
  static constexpr std::string_view kName = "hierarchy";

  ChunkStore* store;  // of the shape
  Header header;
  ChunkStore* costs;
  CostsHeader costs_header;

  // The two stores are the same, but for a variant. Nothing unless the costs are those of the graph.
  static std::optional<Stored> open(ChunkStore& shape, ChunkStore& costs, const StoredGraph& graph);
  // Whether or not they are.
  static Stored open_any(ChunkStore& shape, ChunkStore& costs);
  static bool is_in(ChunkStore& table) { return !hod::Stored::is_in(table); }
  bool is_joined() const { return header.format == Header::kJoinedFormat; }
  bool fits(const GraphHeader& graph) const { return header.vertex_slots == graph.vertex_slots; }

  NodeRef home(Vertex vertex) const {
    return BlobReader(*store, homes_key(vertex / kHomesPerPage))
        .at<NodeRef>(vertex % kHomesPerPage * sizeof(NodeRef));
  }
  void prefetch_home(Vertex vertex) const {
    prefetch_blob(*store, homes_key(vertex / kHomesPerPage), vertex % kHomesPerPage * sizeof(NodeRef), 1);
  }
};

class Codings {
 public:
  explicit Codings(const Stored& stored) : stored_(stored), mixed_(*stored.costs, kCodingsKey) {}

  Coding of(uint32_t block, const BlockHeader& header) {
    if (stored_.costs_header.coding != CostsHeader::kMixed) [[likely]] {
      return {static_cast<uint8_t>(stored_.costs_header.coding)};
    }
    return stored_.is_joined() ? Coding{static_cast<uint8_t>(header.encoding % BlockHeader::kDirected)}
                               : mixed_.at<Coding>(block);
  }
  void release() { mixed_.release(); }

 private:
  const Stored& stored_;
  BlobReader mixed_;
};

}  // namespace roadnet::hierarchy
