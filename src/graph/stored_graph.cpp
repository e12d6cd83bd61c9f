#include "graph/stored_graph.h"

#include <bit>
#include <random>

namespace roadnet {
namespace {

StoredGraph checked(ChunkStore& store, const GraphHeader& header) {
  store.require(
      header.vertex_slots <= kMaxVertices && header.edge_count <= kMaxEdges && header.bucket_count > 0,
      "Its header is impossible.");
  return {&store, header};
}

}  // namespace

StoredGraph open_shape(ChunkStore& shape, GraphKind kind) {
  return checked(shape, required_header<GraphHeader>(shape, GraphHeader::format_of(kind), kShapeHeaderKey));
}

StoredGraph open_stored_graph(ChunkStore& shape, ChunkStore& costs, GraphKind kind) {
  const uint32_t joined =
      kind == GraphKind::kArcs ? GraphHeader::kJoinedArcsFormat : GraphHeader::kJoinedFormat;
  if (format_of(costs) == joined) {
    StoredGraph graph = checked(costs, required_header<GraphHeader>(costs, joined));
    graph.costs = &costs;
    graph.stamp = graph.header.shape_stamp;
    return graph;
  }
  const auto header = required_header<CostsHeader>(costs, GraphHeader::format_of(kind));
  StoredGraph graph = open_shape(shape, kind);
  costs.require(header.shape_stamp == graph.header.shape_stamp,
                "Its costs are for another version of the graph.");
  graph.costs = &costs;
  graph.stamp = header.stamp;
  graph.pricing = {Weighing(std::bit_cast<Cost>(header.weighing_step)), std::bit_cast<Cost>(header.cost_step),
                   header.keeps_turn_costs != 0, std::bit_cast<Cost>(header.heaviest), header.most_edges};
  costs.require(is_cost_step(graph.weighing().step()) && is_cost_step(graph.pricing.cost_step),
                "Its header is impossible.");
  return graph;
}

uint64_t new_stamp() {
  std::random_device source;
  return uint64_t{source()} << 32 | source();
}

void write_costs_header(StoredGraph& graph, uint64_t stamp) {
  assert(!graph.header.is_joined());
  graph.stamp = stamp;
  write_header(*graph.costs,
               CostsHeader{graph.header.format, graph.pricing.keeps_turn_costs ? 1U : 0U,
                           graph.header.shape_stamp, stamp, std::bit_cast<uint64_t>(graph.weighing().step()),
                           std::bit_cast<uint64_t>(graph.pricing.cost_step),
                           std::bit_cast<uint64_t>(graph.pricing.heaviest), graph.pricing.most_edges});
}

void GraphCursor::read_costs_coding() {
  assert(graph_.costs != nullptr);
  costs_group_ = UINT32_MAX;
  costs_.open(graph_.header.costs_key(open_group_));
  if (!is_joined_) {
    const auto number_bytes = costs_.at<uint64_t>(0);
    graph_.costs->require(number_bytes == sizeof(float) || number_bytes == sizeof(double),
                          "Its costs have an impossible width.");
    is_narrow_ = number_bytes == sizeof(float);
    cost_bytes_ = static_cast<uint32_t>(number_bytes) * (has_arcs_ ? 1 : 2);
  }
  costs_group_ = open_group_;
}

// A joined half-edge is a HalfEdge, and a joined half-arc is its cost and then its other end.
GraphCursor::Range GraphCursor::as_joined(Range stored) {
  is_narrow_ = has_arcs_ && stored.first >= kNarrowJoinedArcs;
  other_offset_ = has_arcs_ ? CostWidth(is_narrow_).bytes() : offsetof(HalfEdge, other);
  cost_bytes_ = half_bytes_ = other_offset_ + sizeof(Vertex);
  costs_offset_ = halves_offset_ + (has_arcs_ ? 0 : offsetof(HalfEdge, out));
  return is_narrow_ ? Range{stored.first - kNarrowJoinedArcs, stored.end - kNarrowJoinedArcs} : stored;
}

// In a group of this size, a guess at where its edges lie would be wrong too often to pay.
void GraphCursor::prefetch(Vertex vertex) const {
  const uint32_t group = vertex >> shift_;
  if (group == open_group_) return;
  prefetch_blob(*graph_.store, graph_.header.shape_key(group), place_of(vertex) * sizeof(uint32_t), 1);
  if (!is_joined_ && graph_.costs != nullptr)
    prefetch_blob(*graph_.costs, graph_.header.costs_key(group), 0, 1);
}

void GraphCursor::prefetch_group(uint32_t group) const {
  prefetch_blob(*graph_.store, graph_.header.shape_key(group), 0, kChunkBytes);
  if (!is_joined_ && graph_.costs != nullptr)
    prefetch_blob(*graph_.costs, graph_.header.costs_key(group), 0, kChunkBytes);
}

}  // namespace roadnet
