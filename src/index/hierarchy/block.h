// A block's topology in memory, and its way to and from the stored format.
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

  static Topology empty(bool is_directed) { return {{}, {}, 0, is_directed ? BlockHeader::kDirected : 0}; }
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

void require_room_for_blocks(uint64_t count);

}  // namespace roadnet::hierarchy
