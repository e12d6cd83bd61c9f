#pragma once

#include <optional>

#include "graph/dictionary.h"
#include "graph/format.h"

namespace roadnet {

// The stored graph as one snapshot sees it. Holds no chunk, so it may outlive a call.
struct StoredGraph {
  ChunkStore* store;
  GraphHeader header;

  // The number of vertex slots. It reads the last one, so that a damaged count never sizes an array.
  Vertex checked_size() const {
    if (header.vertex_slots > 0)
      BlobReader(*store, group_key((header.vertex_slots - 1) / kGroupVertices)).at<uint32_t>(0);
    return header.vertex_slots;
  }

  // kNoVertex if no edge has that end.
  Vertex find(VertexId id) const {
    const auto entry = look_up(*store, header, id);
    return entry && entry->has_edges ? entry->vertex : kNoVertex;
  }
};

// `format` is the one that the store must have.
inline StoredGraph open_stored_graph(ChunkStore& store, uint32_t format) {
  const auto header = required_header<GraphHeader>(store, format);
  store.require(
      header.vertex_slots <= kMaxVertices && header.edge_count <= kMaxEdges && header.bucket_count > 0,
      "Its header is impossible.");
  return {&store, header};
}

// Reads vertices in place; it is fastest when consecutive reads are near each other.
class GraphCursor {
 public:
  explicit GraphCursor(const StoredGraph& graph)
      : graph_(graph),
        group_(*graph.store),
        has_arcs_(graph.header.has_arcs()),
        bytes_per_vertex_(2 * graph.header.edge_count *
                          (has_arcs_ ? sizeof(HalfArc<double>) : sizeof(HalfEdge)) /
                          (uint64_t{graph.header.vertex_slots} + 1)) {}

  VertexId id(Vertex vertex) {
    return group_.at<VertexId>(kGroupIdsOffset + open(vertex) * sizeof(VertexId));
  }

  [[gnu::always_inline]] HalfEdge half_edge(Vertex vertex, uint32_t slot) {
    return located_half_edge(vertex, locate(vertex, slot));
  }
  // The same in two steps, between which the edge is on its way from memory. The cursor must stay in the
  // vertex's group meanwhile.
  [[gnu::always_inline]] uint32_t locate(Vertex vertex, uint32_t slot) {
    const Range range = half_edges(vertex);
    graph_.store->require(slot < range.end - range.first, "A path uses an edge that does not exist.");
    const uint64_t size = !has_arcs_   ? sizeof(HalfEdge)
                          : is_narrow_ ? sizeof(HalfArc<float>)
                                       : sizeof(HalfArc<double>);
    const uint32_t index = range.first + slot;
    group_.prefetch(kGroupEdgesOffset + index * size, size);
    return index;
  }
  [[gnu::always_inline]] HalfEdge located_half_edge(Vertex vertex, uint32_t index) {
    assert(vertex / kGroupVertices == open_group_);
    const HalfEdge half = half_edge_at(vertex, index);
    graph_.store->require(!half.vacant(), "A path uses an edge that was removed.");
    return half;
  }
  uint32_t open_group() const { return open_group_; }

  // With the vacant ones.
  uint32_t slot_count(Vertex vertex) {
    const Range range = half_edges(vertex);
    return range.end - range.first;
  }

  // Announces a read of its edges.
  void prefetch(Vertex vertex) const {
    constexpr uint64_t kDoubt = 128;  // where its edges lie is a guess, from their mean number
    const uint64_t guess = kGroupEdgesOffset + vertex % kGroupVertices * bytes_per_vertex_;
    const BlobKey key = group_key(vertex / kGroupVertices);
    if (vertex / kGroupVertices == open_group_) return;
    prefetch_blob(*graph_.store, key, vertex % kGroupVertices * sizeof(uint32_t), 1);
    prefetch_blob(*graph_.store, key, guess - kDoubt, 2 * kDoubt + bytes_per_vertex_);
  }

  // For a scan in order: lets the next groups' cache misses overlap with the work on this one.
  void prefetch_after(Vertex vertex) const {
    prefetch_blob(*graph_.store, group_key(vertex / kGroupVertices + 2), 0, kChunkBytes);
  }

  // Calls visit(half_edge, slot), until it returns false if it returns anything.
  template <class Visit>
  void for_each_edge(Vertex vertex, Visit&& visit) {
    const Range range = half_edges(vertex);
    for (uint32_t i = range.first; i < range.end; ++i) {
      const HalfEdge half = half_edge_at(vertex, i);
      if (half.vacant()) continue;
      if constexpr (std::is_void_v<decltype(visit(half, i))>) {
        visit(half, i - range.first);
      } else if (!visit(half, i - range.first)) {
        return;
      }
    }
  }

  bool has_edges(Vertex vertex) {
    bool found = false;
    for_each_edge(vertex, [&](const HalfEdge&, uint32_t) { return !(found = true); });
    return found;
  }

 private:
  struct Range {
    uint32_t first;
    uint32_t end;
  };

  uint32_t open(Vertex vertex) {
    graph_.store->require(vertex < graph_.header.vertex_slots, "A vertex number is out of range.");
    if (vertex / kGroupVertices != open_group_) group_.open(group_key(open_group_ = vertex / kGroupVertices));
    return vertex % kGroupVertices;
  }
  [[gnu::always_inline]] Range half_edges(Vertex vertex) {
    auto range = group_.at<Range>(open(vertex) * sizeof(uint32_t));
    is_narrow_ = has_arcs_ && range.first >= kNarrowArcs;
    if (is_narrow_) range = {range.first - kNarrowArcs, range.end - kNarrowArcs};
    graph_.store->require(range.first <= range.end, "A vertex's edges end before they start.");
    return range;
  }
  template <class Half>
  Half stored(uint32_t index) {
    return group_.at<Half>(kGroupEdgesOffset + index * sizeof(Half));
  }
  // Returned through memory, the packed struct would stall every read of its fields.
  [[gnu::always_inline]] HalfEdge half_edge_at(Vertex vertex, uint32_t index) {
    const HalfEdge half = !has_arcs_   ? stored<HalfEdge>(index)
                          : is_narrow_ ? stored<HalfArc<float>>(index).at(vertex)
                                       : stored<HalfArc<double>>(index).at(vertex);
    graph_.store->require(is_sound(half, graph_.header), "An edge has an impossible end or cost.");
    return half;
  }

  const StoredGraph& graph_;
  BlobReader group_;
  bool has_arcs_;
  uint64_t bytes_per_vertex_;
  uint32_t open_group_ = UINT32_MAX;
  bool is_narrow_ = false;  // of the open group
};

}  // namespace roadnet
