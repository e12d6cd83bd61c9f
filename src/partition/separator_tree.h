// The separator tree, from which every index takes its shape.
//
// A node owns a few consecutive vertices. Its borders are the vertices of its ancestors that touch its
// subtree, and they separate that subtree from the rest of the graph. Its own vertices followed by its
// borders are its front. A node's borders all lie in its parent's front, and a large separator is a chain of
// nodes.
#pragma once

#include <array>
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
std::optional<SeparatorTree> build_separator_tree(const Adjacency& graph, Workers workers);
// Its nodes alone, for a given order of elimination. `sizes`, if given, says for how many rows each vertex
// will stand.
std::optional<SeparatorTree> nodes_in_order(const Adjacency& graph, const std::vector<Vertex>& order,
                                            std::span<const uint8_t> sizes = {});

// Gives a tree's nodes their borders, as the arcs of one vertex after another come.
//
// If it is directed, a node has the borders that its subtree has arcs to, and those that it has arcs from.
// The shorter list is filled up from the other.
class BorderFinder {
 public:
  BorderFinder(SeparatorTree& tree, bool is_directed) : tree_(tree), sides_(is_directed ? 2 : 1) {}

  // An arc of the current vertex: to `other`, or in the backward direction from it.
  void add(Vertex other, Direction direction = Direction::kForward) {
    if (other > vertex_) own_.at(static_cast<size_t>(direction)).push_back(other);
  }
  void end_vertex();
  // Whether no node has become too wide.
  bool fits() const { return fits_; }

 private:
  void end_node();

  SeparatorTree& tree_;
  size_t sides_;
  Vertex vertex_ = 0;
  uint32_t node_ = 0;
  bool fits_ = true;
  std::array<std::vector<Vertex>, 2> own_;
  std::vector<Vertex> spare_;
  std::vector<uint32_t> open_;  // the nodes whose parent is yet to come
};

}  // namespace roadnet
