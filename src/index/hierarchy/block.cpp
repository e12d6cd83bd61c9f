#include "index/hierarchy/block.h"

namespace roadnet::hierarchy {
namespace {

void read_costs(BlobReader blob, CostWidth width, std::span<Arc> arcs, Cost Arc::*cost) {
  const std::byte* numbers = blob.view(0, arcs.size() * width.bytes());
  for (size_t i = 0; i < arcs.size(); ++i) arcs[i].*cost = width.read(numbers, i);
}

void write_costs(ChunkStore& store, BlobKey key, CostWidth width, std::span<const Arc> arcs,
                 Cost Arc::*cost) {
  std::vector<Cost> costs(arcs.size());
  std::ranges::transform(arcs, costs.begin(), cost);
  ByteWriter out;
  width.put(out, costs);
  write_blob(store, key, out.bytes());
}

}  // namespace

Topology Topology::read(const Stored& stored, uint32_t block) {
  ChunkStore& store = *stored.store;
  BlobReader blob(store, topology_key(block));
  const auto header = blob.at<BlockHeader>(0);
  store.require(header.node_count <= kMaxBlockNodes && header.arc_count <= kMaxBlockArcs,
                "A block is too large.");
  Topology topology;
  topology.arc_count = header.arc_count;
  topology.encoding = header.encoding;
  blob.copy(BlockHeader::node_offset(0), header.node_count, topology.nodes);
  for (const Direction direction : topology.directions()) {
    Borders& list = topology.borders(direction);
    blob.copy(header.position_offset(0, direction), header.border_count, list.positions);
    blob.copy(header.vertices_offset(direction), header.border_count, list.vertices);
    for (const Vertex vertex : list.vertices)
      store.require(vertex < stored.header.vertex_slots, "A border is no vertex.");
  }

  uint32_t arcs = 0;
  uint32_t borders = 0;
  for (const Node& node : topology.nodes) {
    store.require(node.has_sound_shape() && node.first_arc == arcs && node.first_border == borders &&
                      uint64_t{node.first_vertex} + node.rows <= stored.header.vertex_slots,
                  "A node has an impossible shape.");
    arcs += node.arc_count();
    borders += node.borders;
  }
  store.require(arcs == header.arc_count && borders == header.border_count, "A block's totals are wrong.");
  return topology;
}

BlockHeader Topology::header() const {
  return {static_cast<uint32_t>(nodes.size()), static_cast<uint32_t>(lists[0].positions.size()), arc_count,
          encoding};
}

void Topology::write(ChunkStore& store, uint32_t block) const {
  ByteWriter out;
  out.put(header());
  out.put_all(nodes);
  for (const Direction direction : directions()) out.put_all(borders(direction).positions);
  for (const Direction direction : directions()) out.put_all(borders(direction).vertices);
  write_blob(store, topology_key(block), out.bytes());
}

std::vector<Arc> read_arcs(ChunkStore& store, uint32_t block, const Topology& topology) {
  std::vector<Arc> arcs(topology.arc_count);
  const BlockHeader header = topology.header();
  read_costs(BlobReader(store, header.costs_key(block, Direction::kForward)), header.cost_width(), arcs,
             &Arc::up);
  read_costs(BlobReader(store, header.costs_key(block, Direction::kBackward)), header.cost_width(), arcs,
             &Arc::down);

  BlobReader up_vias(store, up_vias_key(block));
  BlobReader down_vias(store, down_vias_key(block));
  for (size_t i = 0; i < arcs.size(); ++i) {
    Arc& arc = arcs[i];
    store.require(arc.up >= 0 && arc.down >= 0, "A shortcut has an impossible cost.");
    if (topology.is_directed()) {
      const auto both = up_vias.at<std::array<Via, 2>>(2 * i * sizeof(Via));
      arc = {arc.up, arc.down, both[0], both[1]};
      continue;
    }
    const auto via = up_vias.at<Via>(i * sizeof(Via));
    if (arc.up < kInfinity) arc.up_via = via.unmarked();
    if (arc.down < kInfinity)
      arc.down_via = via.same_down() ? via.mirrored() : down_vias.at<Via>(i * sizeof(Via));
  }
  return arcs;
}

uint32_t encoding_for(std::span<const Arc> arcs) {
  const CostWidth width =
      CostWidth::wider(CostWidth::exact_for(arcs, &Arc::up), CostWidth::exact_for(arcs, &Arc::down));
  const bool symmetric = std::ranges::all_of(arcs, [](const Arc& arc) { return arc.up == arc.down; });
  return (width.is_narrow() ? BlockHeader::kNarrow : 0) | (symmetric ? BlockHeader::kSymmetric : 0);
}

void write_arcs(ChunkStore& store, uint32_t block, const Topology& topology, std::span<const Arc> arcs) {
  assert(arcs.size() == topology.arc_count);
  const CostWidth width = topology.header().cost_width();
  const bool symmetric = (topology.encoding & BlockHeader::kSymmetric) != 0;
  write_costs(store, up_costs_key(block), width, arcs, &Arc::up);
  write_costs(store, down_costs_key(block), width, arcs.first(symmetric ? 0 : arcs.size()), &Arc::down);

  if (topology.is_directed()) {
    std::vector<std::array<Via, 2>> both(arcs.size());
    std::ranges::transform(arcs, both.begin(), [](const Arc& arc) {
      return std::array{arc.up_via, arc.down_via};
    });
    return write_array(store, up_vias_key(block), both);
  }
  std::vector<Via> vias(arcs.size());
  bool all_same = true;
  for (size_t i = 0; i < arcs.size(); ++i) {
    const Arc& arc = arcs[i];
    const Via up = arc.up < kInfinity ? arc.up_via : arc.down_via.mirrored();
    const bool same = arc.down == kInfinity || arc.down_via == up.mirrored();
    vias[i] = same ? up.marked() : up;
    all_same = all_same && same;
  }
  write_array(store, up_vias_key(block), vias);
  vias.resize(all_same ? 0 : arcs.size());
  for (size_t i = 0; i < vias.size(); ++i) vias[i] = arcs[i].down_via;
  write_array(store, down_vias_key(block), vias);
}

}  // namespace roadnet::hierarchy
