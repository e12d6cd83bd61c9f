// The separator tree, from which every index takes its shape.
//
// A node owns a few consecutive vertices. Its borders are the vertices of its ancestors that touch its
// subtree, and they separate that subtree from the rest of the graph. Its own vertices followed by its
// borders are its front. A node's borders all lie in its parent's front, and a large separator is a chain of
// nodes.
#pragma once

#include <optional>
#include <span>
#include <vector>

#include "partition/dissection.h"

namespace roadnet {

inline constexpr uint32_t kMaxRows = 16;

struct SeparatorTree {
  static constexpr uint32_t kNoParent = UINT32_MAX;

  struct Node {
    uint32_t parent;
    Vertex first_vertex;
    uint32_t rows;  // how many vertices it owns
    uint32_t border_count;
    uint64_t first_border;
  };

  std::vector<Node> nodes;           // in postorder, as are the vertices
  std::vector<Vertex> borders;       // ascending within each node
  std::vector<Vertex> borders_down;  // only if they are directed; `borders` are then those of the arcs up
  std::vector<Vertex> order;         // for each vertex of the tree, the one of the input

  std::span<const Vertex> borders_of(const Node& node, Direction direction = Direction::kForward) const {
    return {(direction == Direction::kForward ? borders : borders_down).data() + node.first_border,
            node.border_count};
  }
};

// Nothing if the graph has no small separators.
std::optional<SeparatorTree> build_separator_tree(const Adjacency& graph, unsigned workers);
// The same for a given order of elimination.
std::optional<SeparatorTree> separator_tree_in_order(const Adjacency& graph,
                                                     const std::vector<Vertex>& order);

// Splits each node's borders into those that its subtree has `arcs` to, and those that it has arcs from. The
// shorter list is filled up from the other. The arcs are numbered as the tree is.
void direct_borders(SeparatorTree& tree, std::span<const EdgeEnds> arcs);

}  // namespace roadnet
