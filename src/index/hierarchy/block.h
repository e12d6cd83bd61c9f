// A block in memory, and its way to and from the stored format.
#pragma once

#include <array>
#include <span>
#include <vector>

#include "index/hierarchy/format.h"

namespace roadnet::hierarchy {

inline constexpr std::array kDirections{Direction::kForward, Direction::kBackward};

// Forward is the direction of the arcs up.
struct Topology {
  struct Borders {
    std::vector<Position> positions;  // in the parent's front
    std::vector<Vertex> vertices;
  };

  std::vector<Node> nodes;
  std::array<Borders, 2> lists;  // the second only if it is directed
  uint32_t arc_count = 0;
  uint32_t encoding = 0;

  static Topology read(const Stored& stored, uint32_t block);
  void write(ChunkStore& store, uint32_t block) const;
  BlockHeader header() const;

  bool is_directed() const { return (encoding & BlockHeader::kDirected) != 0; }
  // Those that have a list of their own.
  std::span<const Direction> directions() const {
    return std::span(kDirections).first(is_directed() ? 2 : 1);
  }
  Borders& borders(Direction direction) { return lists[is_directed() ? static_cast<size_t>(direction) : 0]; }
  const Borders& borders(Direction direction) const {
    return lists[is_directed() ? static_cast<size_t>(direction) : 0];
  }

  std::span<const Position> positions_of(const Node& node, Direction direction) const {
    return {borders(direction).positions.data() + node.first_border, node.borders};
  }
  Vertex vertex_at(const Node& node, uint32_t position, Direction direction) const {
    return position < node.rows ? node.first_vertex + position
                                : borders(direction).vertices[node.first_border + position - node.rows];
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
