// A build cuts the separator tree into blocks of about a page, lays out each block's topology, and links the
// nodes. The costs of the arcs are then computed by customize.cpp.
#include "index/hierarchy/build.h"

#include "base/monitor.h"
#include "index/hierarchy/block.h"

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

struct Links {
  NodeRef own = NodeRef::kNone;
  NodeRef first_child = NodeRef::kNone;
  NodeRef next_sibling = NodeRef::kNone;
  uint32_t level = 0;
};

std::vector<Links> link_nodes(const SeparatorTree& tree, std::span<const Cluster> blocks) {
  std::vector<Links> links(tree.nodes.size());
  for (uint32_t block = 0; block < blocks.size(); ++block) {
    for (size_t index = 0; index < blocks[block].nodes.size(); ++index)
      links[blocks[block].nodes[index]].own = node_ref(block, index);
  }
  for (uint32_t number = 0; number < links.size(); ++number) {
    check_interrupts_at(number);
    if (tree.nodes[number].parent == SeparatorTree::kNoParent) continue;
    assert(tree.nodes[number].parent > number);
    Links& parent = links[tree.nodes[number].parent];
    links[number].next_sibling = std::exchange(parent.first_child, links[number].own);
    parent.level = std::max(parent.level, links[number].level + 1);
  }
  return links;
}

void write_homes(ChunkStore& store, const SeparatorTree& tree, std::span<const Links> links) {
  std::vector<NodeRef> homes;
  uint32_t page = 0;
  for (size_t number = 0; number < links.size(); ++number) {
    for (uint32_t row = 0; row < tree.nodes[number].rows; ++row) {
      homes.push_back(links[number].own);
      if (homes.size() == kHomesPerPage) write_array(store, homes_key(page++), std::exchange(homes, {}));
    }
  }
  write_array(store, homes_key(page), homes);
}

}  // namespace

void build_shape(ChunkStore& store, const SeparatorTree& tree, const GraphHeader& graph) {
  const std::vector<Cluster> blocks = cut_into_blocks(tree, graph.has_arcs() ? 2 : 1);
  require_room_for_blocks(blocks.size());
  const std::vector<Links> links = link_nodes(tree, blocks);
  Header header{.block_count = static_cast<uint32_t>(blocks.size()),
                .shape_stamp = graph.shape_stamp,
                .vertex_slots = graph.vertex_slots};
  store.clear();
  for (uint32_t block = 0; block < blocks.size(); ++block) {
    report_progress("storing the hierarchy", block, blocks.size());
    Topology topology = Topology::empty(graph.has_arcs());
    for (const uint32_t number : blocks[block].nodes) {
      const SeparatorTree::Node& own = tree.nodes[number];
      Node& node = topology.nodes.emplace_back(shape_of(own));
      assert(node.has_sound_shape());
      if (own.parent != SeparatorTree::kNoParent) node.parent = links[own.parent].own;
      node.first_child = links[number].first_child;
      node.next_sibling = links[number].next_sibling;
      node.level = links[number].level;
      node.first_arc = std::exchange(topology.arc_count, topology.arc_count + node.arc_count());
      node.first_border = static_cast<uint32_t>(topology.lists[0].positions.size());
      for (const Direction direction : topology.directions()) append_borders(tree, own, direction, topology);
    }
    header.arc_count += topology.arc_count;
    topology.write(store, block);
  }
  write_homes(store, tree, links);
  write_header(store, header, kShapeHeaderKey);
}

}  // namespace roadnet::hierarchy
