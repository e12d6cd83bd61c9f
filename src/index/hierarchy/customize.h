#pragma once

#include <functional>

#include "index/hierarchy/arcs.h"
#include "index/hierarchy/editor.h"

namespace roadnet::hierarchy {

// Calls take(column, direction, cost, via) for each arc of the row that one of the graph's own edges gives
// a path, or that joins a vertex to its twin. Without twins, a border is above the row and is named once.
template <class Take>
void for_each_direct_arc(GraphCursor& graph, bool may_have_twins, const Topology& topology, const Node& node,
                         uint32_t row, Take&& take) {
  if ((node.flags & Node::kTwin) != 0) return;
  const Vertex lower = node.first_vertex + row;
  const auto offer = [&](Vertex other, Direction direction, Cost cost, Via via)
      __attribute__((always_inline)) {
    if (other > lower && node.owns(other)) {
      take(other - node.first_vertex, direction, cost, via);
      if (!may_have_twins) return;
    }
    const Vertex* borders = topology.borders(direction).vertices.data() + node.first_border;
    for (uint32_t border = 0; border < node.borders; ++border) {
      if (borders[border] != other) continue;
      take(node.rows + border, direction, cost, via);
      if (!may_have_twins) return;
    }
  };
  graph.for_each_edge_to(lower, may_have_twins ? 0 : lower + 1, [&](const HalfEdge& half, uint32_t slot) {
    if (half.out < kInfinity) offer(half.other, Direction::kForward, half.out, Via::edge(lower, slot));
    if (half.in < kInfinity) offer(half.other, Direction::kBackward, half.in, Via::edge(lower, slot));
  });
  if (!may_have_twins) return;
  for (const Direction direction : kDirections) offer(lower, direction, 0, Via());
}

// Whether one of those replaces what is known of its arc. It wins a tie with a triangle, and of equal edges
// the first stays.
inline bool takes_the_place(Cost cost, Via via, Cost known, Via known_via) {
  return cost < known || (cost == known && (known_via.is_triangle() || via.is_nothing()));
}

using BlockSink = std::function<void(uint32_t block, const ArcCosts& costs, const ArcVias& vias)>;

// Computes every arc from the graph's costs, and hands over each block as soon as it is complete. It keeps
// only the blocks above the one that it is in.
void customize(Editor& editor, const BlockSink& finished);

void customize_and_save(Stored& stored, const StoredGraph& graph);

}  // namespace roadnet::hierarchy
