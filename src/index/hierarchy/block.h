// A block in memory, and its way to and from the stored format.
#pragma once

#include <span>
#include <vector>

#include "index/hierarchy/format.h"

namespace roadnet::hierarchy {

struct Topology {
  std::vector<Node> nodes;
  std::vector<Position> positions;  // of each border, in the parent's front
  std::vector<Vertex> vertices;     // of each border
  uint32_t arc_count = 0;
  uint32_t encoding = 0;

  static Topology read(const Stored& stored, uint32_t block);
  void write(ChunkStore& store, uint32_t block) const;
  BlockHeader header() const;

  std::span<const Position> positions_of(const Node& node) const {
    return {positions.data() + node.first_border, node.borders};
  }
  Vertex vertex_at(const Node& node, uint32_t position) const {
    return position < node.rows ? node.first_vertex + position
                                : vertices[node.first_border + position - node.rows];
  }
};

// Both directions of one arc.
struct Arc {
  Cost up = kInfinity;
  Cost down = kInfinity;
  Via up_via;
  Via down_via;

  bool operator==(const Arc&) const = default;
};

std::vector<Arc> read_arcs(ChunkStore& store, uint32_t block, const Topology& topology);
// The smallest BlockHeader::encoding that keeps every cost exact.
uint32_t encoding_for(std::span<const Arc> arcs);
void write_arcs(ChunkStore& store, uint32_t block, const Topology& topology, std::span<const Arc> arcs);

}  // namespace roadnet::hierarchy
