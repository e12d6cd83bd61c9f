#include "index/hierarchy/block.h"

namespace roadnet::hierarchy {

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

void require_room_for_blocks(uint64_t count) {
  if (count > kMaxBlocks)
    throw Error(sqlstate::kLimitExceeded, "the hierarchy is too large", "Split the network into several.");
}

}  // namespace roadnet::hierarchy
