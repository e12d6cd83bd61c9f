// A build cuts the separator tree into blocks of about a page, lays out each block's topology, and links the
// nodes. The costs of the arcs are then computed by customize.cpp.
#include "index/hierarchy/build.h"

#include "index/hierarchy/customize.h"

namespace roadnet::hierarchy {
namespace {

Node shape_of(const SeparatorTree::Node& node) {
  Node shape;
  shape.first_vertex = node.first_vertex;
  shape.rows = static_cast<uint8_t>(node.rows);
  shape.borders = static_cast<uint16_t>(node.border_count);
  return shape;
}

// Nodes that will share a block.
struct Cluster {
  std::vector<uint32_t> nodes;
  size_t topology_bytes = 0;
  size_t arcs = 0;

  // The topology fits one chunk, and so do narrow costs.
  bool has_room_for(const Cluster& more) const {
    return sizeof(BlockHeader) + topology_bytes + more.topology_bytes <= kChunkBytes &&
           arcs + more.arcs <= kChunkBytes / sizeof(float);
  }
  void add(const Cluster& more) {
    nodes.insert(nodes.end(), more.nodes.begin(), more.nodes.end());
    topology_bytes += more.topology_bytes;
    arcs += more.arcs;
  }
};
static_assert(kChunkBytes / sizeof(Node) <= kMaxBlockNodes);

// Grows clusters from the leaves up, so that a walk to the root passes few blocks. Children come before
// parents.
std::vector<Cluster> cut_into_blocks(const SeparatorTree& tree, size_t border_lists) {
  std::vector<Cluster> blocks;
  const auto close = [&](const Cluster& cluster) {
    if (blocks.empty() || !blocks.back().has_room_for(cluster)) blocks.emplace_back();
    blocks.back().add(cluster);
  };
  std::vector<Cluster> open;  // of the nodes whose parent is yet to come
  std::vector<Cluster> children;
  for (uint32_t number = 0; number < tree.nodes.size(); ++number) {
    check_interrupts_at(number);
    const SeparatorTree::Node& node = tree.nodes[number];
    children.clear();
    for (; !open.empty() && tree.nodes[open.back().nodes.back()].parent == number; open.pop_back()) {
      children.push_back(std::move(open.back()));
    }
    std::ranges::sort(children, {},
                      [](const Cluster& child) { return std::pair(child.arcs, child.nodes.back()); });

    Cluster grown{{},
                  sizeof(Node) + border_lists * node.border_count * (sizeof(Position) + sizeof(Vertex)),
                  shape_of(node).arc_count()};
    for (const Cluster& child : children) {
      if (grown.has_room_for(child)) {
        grown.add(child);
      } else {
        close(child);
      }
    }
    grown.nodes.push_back(number);
    if (node.parent == SeparatorTree::kNoParent) {
      close(grown);
    } else {
      open.push_back(std::move(grown));
    }
  }
  assert(open.empty());
  return blocks;
}

void append_borders(const SeparatorTree& tree, const SeparatorTree::Node& node, Direction direction,
                    Topology& topology) {
  if (node.parent == SeparatorTree::kNoParent) return;
  const SeparatorTree::Node& parent = tree.nodes[node.parent];
  const std::span<const Vertex> above = tree.borders_of(parent, direction);
  uint32_t border = 0;
  for (const Vertex vertex : tree.borders_of(node, direction)) {
    uint32_t position = vertex - parent.first_vertex;
    if (position >= parent.rows) {
      while (border < above.size() && above[border] != vertex) ++border;
      assert(border < above.size());  // a node's borders lie in its parent's front
      position = parent.rows + border;
    }
    topology.borders(direction).positions.push_back(static_cast<Position>(position));
    topology.borders(direction).vertices.push_back(vertex);
  }
}

void lay_out(const SeparatorTree& tree, Editor& editor) {
  const std::vector<Cluster> blocks = cut_into_blocks(tree, editor.new_topology().directions().size());
  std::vector<NodeRef> refs(tree.nodes.size());
  for (uint32_t block = 0; block < blocks.size(); ++block) {
    check_interrupts();
    Topology topology = editor.new_topology();
    for (const uint32_t number : blocks[block].nodes) {
      refs[number] = node_ref(block, topology.nodes.size());
      Node& node = topology.nodes.emplace_back(shape_of(tree.nodes[number]));
      node.first_arc = topology.arc_count;
      node.first_border = static_cast<uint32_t>(topology.lists[0].positions.size());
      topology.arc_count += node.arc_count();
      for (const Direction direction : topology.directions())
        append_borders(tree, tree.nodes[number], direction, topology);
    }
    editor.add_block(std::move(topology));
  }

  for (uint32_t number = 0; number < tree.nodes.size(); ++number) {
    check_interrupts_at(number);
    Node& node = editor.edit_node(refs[number]);
    assert(node.has_sound_shape() && node.first_vertex == editor.header().vertex_slots);
    for (uint32_t row = 0; row < node.rows; ++row) editor.add_home(refs[number]);
    if (tree.nodes[number].parent == SeparatorTree::kNoParent) continue;
    assert(tree.nodes[number].parent > number);
    node.parent = refs[tree.nodes[number].parent];
    Node& parent = editor.edit_node(node.parent);
    node.next_sibling = std::exchange(parent.first_child, refs[number]);
    parent.level = std::max(parent.level, node.level + 1);
  }
}

}  // namespace

void build(ChunkStore& store, const SeparatorTree& tree, GraphEditor& graph) {
  store.clear();
  Editor editor(Stored{&store, {}}, graph);
  lay_out(tree, editor);
  customize_and_save(editor);
}

}  // namespace roadnet::hierarchy
