#pragma once

#include <optional>

#include "graph/dictionary.h"
#include "graph/format.h"

namespace roadnet {

// The stored graph as one snapshot sees it. Holds no chunk, so it may outlive a call.
struct StoredGraph {
  ChunkStore* store;  // of the shape
  GraphHeader header;
  ChunkStore* costs = nullptr;
  uint64_t stamp = 0;
  Pricing pricing{};

  Weighing weighing() const { return pricing.weighing; }

  // The number of vertex slots. It reads the last one, so that a damaged count never sizes an array.
  Vertex checked_size() const {
    if (header.vertex_slots > 0)
      BlobReader(*store, header.shape_key(header.group_of(header.vertex_slots - 1))).at<uint32_t>(0);
    return header.vertex_slots;
  }

  // kNoVertex if no edge has that end.
  Vertex find(VertexId id) const {
    const auto entry = look_up(*store, header, id);
    return entry && entry->has_edges ? entry->vertex : kNoVertex;
  }

  // Announces a read of where the edges of a group's vertices start, and of their ids.
  void prefetch_heads(uint32_t group) const {
    prefetch_blob(*store, header.shape_key(group), 0, header.halves_offset());
  }
};

// The two stores are the same, but for a variant.
StoredGraph open_stored_graph(ChunkStore& shape, ChunkStore& costs, GraphKind kind);
// Only its ids and links can be read, until it is given costs.
StoredGraph open_shape(ChunkStore& shape, GraphKind kind);

// A random number, for a version or a name.
uint64_t new_stamp();
// Ends a change of the costs, which then fit the shape as `graph` has it.
void write_costs_header(StoredGraph& graph, uint64_t stamp = new_stamp());

// Reads vertices in place; it is fastest when consecutive reads are near each other.
class GraphCursor {
 public:
  explicit GraphCursor(const StoredGraph& graph)
      : graph_(graph),
        shape_(*graph.store),
        costs_(graph.costs != nullptr ? *graph.costs : *graph.store),
        has_arcs_(graph.header.has_arcs()),
        is_joined_(graph.header.is_joined()),
        shift_(graph.header.group_shift()),
        ids_offset_(graph.header.ids_offset()),
        halves_offset_(graph.header.halves_offset()),
        half_bytes_(has_arcs_ ? sizeof(Vertex) : kHalfEdgeBytes),
        other_offset_(has_arcs_ ? 0 : sizeof(EdgeId)) {}

  VertexId id(Vertex vertex) { return shape_.at<VertexId>(ids_offset_ + open(vertex) * sizeof(VertexId)); }

  [[gnu::always_inline]] HalfEdge half_edge(Vertex vertex, uint32_t slot) {
    return located_half_edge(vertex, locate(vertex, slot));
  }
  // The same in two steps, between which the edge is on its way from memory. The cursor must stay in the
  // vertex's group meanwhile.
  [[gnu::always_inline]] uint32_t locate(Vertex vertex, uint32_t slot) {
    const uint32_t index = index_of(vertex, slot);
    open_costs();
    shape_.prefetch(halves_offset_ + uint64_t{index} * half_bytes_, half_bytes_);
    costs_.prefetch(costs_offset_ + uint64_t{index} * cost_bytes_);
    return index;
  }
  [[gnu::always_inline]] HalfEdge located_half_edge(Vertex vertex, uint32_t index) {
    assert(vertex >> shift_ == open_group_);
    const HalfEdge half = half_edge_at(vertex, index);
    graph_.store->require(!half.vacant(), "A path uses an edge that was removed.");
    return half;
  }
  // Reads no costs, and leaves them infinite.
  [[gnu::always_inline]] HalfEdge link(Vertex vertex, uint32_t slot) {
    const HalfEdge half = link_at(vertex, index_of(vertex, slot));
    graph_.store->require(!half.vacant(), "A path uses an edge that was removed.");
    return half;
  }
  // In the open group.
  void prefetch_id(Vertex vertex) const {
    shape_.prefetch(ids_offset_ + place_of(vertex) * sizeof(VertexId));
  }
  uint32_t open_group() const { return open_group_; }

  // With the vacant ones.
  uint32_t slot_count(Vertex vertex) {
    const Range range = half_edges(vertex);
    return range.end - range.first;
  }

  // Announces a read of its edges.
  void prefetch(Vertex vertex) const;
  // For a scan in order: lets the next groups' cache misses overlap with the work on this one.
  void prefetch_after(Vertex vertex) const {
    if (place_of(vertex) == 0) prefetch_group((vertex >> shift_) + 1);
  }

  // Calls visit(half_edge, slot), until it returns false if it returns anything.
  template <class Visit>
  void for_each_edge(Vertex vertex, Visit&& visit) {
    const Range range = half_edges(vertex);
    if (range.first < range.end) open_costs();
    visit_all(
        range, [&](uint32_t index) __attribute__((always_inline)) { return half_edge_at(vertex, index); },
        visit);
  }
  // The same for those whose other end is at least `lowest`.
  template <class Visit>
  void for_each_edge_to(Vertex vertex, Vertex lowest, Visit&& visit) {
    const Range range = half_edges(vertex);
    if (range.first < range.end) open_costs();
    visit_all(
        range,
        [&](uint32_t index) __attribute__((always_inline)) {
          const HalfEdge link = link_at(vertex, index);
          return link.other < lowest ? HalfEdge{} : with_costs(vertex, index, link);
        },
        visit);
  }
  // The same for all, without their costs.
  template <class Visit>
  void for_each_link(Vertex vertex, Visit&& visit) {
    visit_all(
        half_edges(vertex),
        [&](uint32_t index) __attribute__((always_inline)) { return link_at(vertex, index); }, visit);
  }

  bool has_edges(Vertex vertex) {
    bool found = false;
    for_each_link(vertex, [&](const HalfEdge&, uint32_t) { return !(found = true); });
    return found;
  }

 private:
  struct Range {
    uint32_t first;
    uint32_t end;
  };

  uint32_t place_of(Vertex vertex) const { return vertex & ((1U << shift_) - 1); }
  uint32_t open(Vertex vertex) {
    graph_.store->require(vertex < graph_.header.vertex_slots, "A vertex number is out of range.");
    if (vertex >> shift_ != open_group_) shape_.open(graph_.header.shape_key(open_group_ = vertex >> shift_));
    return place_of(vertex);
  }
  void open_costs() {
    if (costs_group_ != open_group_) read_costs_coding();
  }
  void read_costs_coding();
  Range as_joined(Range stored);
  void prefetch_group(uint32_t group) const;

  [[gnu::always_inline]] Range half_edges(Vertex vertex) {
    auto range = shape_.at<Range>(open(vertex) * sizeof(uint32_t));
    if (is_joined_) [[unlikely]] {
      range = as_joined(range);
    }
    graph_.store->require(range.first <= range.end, "A vertex's edges end before they start.");
    return range;
  }
  [[gnu::always_inline]] uint32_t index_of(Vertex vertex, uint32_t slot) {
    const Range range = half_edges(vertex);
    graph_.store->require(slot < range.end - range.first, "A path uses an edge that does not exist.");
    return range.first + slot;
  }
  template <class Read, class Visit>
  [[gnu::always_inline]] void visit_all(Range range, Read&& read, Visit& visit) {
    for (uint32_t i = range.first; i < range.end; ++i) {
      const HalfEdge half = read(i);
      if (half.vacant()) continue;
      if constexpr (std::is_void_v<decltype(visit(half, i))>) {
        visit(half, i - range.first);
      } else if (!visit(half, i - range.first)) {
        return;
      }
    }
  }

  // Returned through memory, the packed struct would stall every read of its fields.
  [[gnu::always_inline]] HalfEdge link_at(Vertex vertex, uint32_t index) {
    const std::byte* stored = shape_.view(halves_offset_ + uint64_t{index} * half_bytes_, half_bytes_);
    const auto word = load<Vertex>(stored + other_offset_);
    if (word == kNoVertex) return {};
    const Vertex other = has_arcs_ ? word & ~kLeaves : word;
    graph_.store->require(other < graph_.header.vertex_slots, "An edge has an impossible end or cost.");
    const EdgeId edge = !has_arcs_      ? load<EdgeId>(stored)
                        : word == other ? arc_id(other, vertex)
                                        : arc_id(vertex, other);
    return {edge, kInfinity, kInfinity, other};
  }
  [[gnu::always_inline]] HalfEdge half_edge_at(Vertex vertex, uint32_t index) {
    return with_costs(vertex, index, link_at(vertex, index));
  }
  [[gnu::always_inline]] HalfEdge with_costs(Vertex vertex, uint32_t index, const HalfEdge& half) {
    const CostWidth width(is_narrow_);
    const std::byte* stored =
        costs_.view(costs_offset_ + uint64_t{index} * cost_bytes_, width.bytes() << (has_arcs_ ? 0 : 1));
    const Cost first = width.read(stored);
    const Cost second = has_arcs_ ? kInfinity : width.read(stored, 1);
    graph_.store->require(half.vacant() || (first >= 0 && second >= 0),
                          "An edge has an impossible end or cost.");
    const bool arrives = has_arcs_ && tail_of_arc(half.edge) != vertex;
    return {half.edge, arrives ? second : first, arrives ? first : second, half.other};
  }

  const StoredGraph& graph_;
  BlobReader shape_;
  BlobReader costs_;
  bool has_arcs_;
  bool is_joined_;
  uint32_t shift_;
  uint32_t ids_offset_;
  uint32_t halves_offset_;
  uint32_t open_group_ = UINT32_MAX;
  uint32_t costs_group_ = UINT32_MAX;

  // How the open group is laid out.
  uint32_t half_bytes_;
  uint32_t other_offset_;
  uint32_t costs_offset_ = kCostsOffset;
  uint32_t cost_bytes_ = 0;  // from those of one half to those of the next
  bool is_narrow_ = false;
};

}  // namespace roadnet
