// An arc can only join vertices of a node and its ancestors. A new edge is fitted in without moving any
// vertex:
//  - If one end's node is an ancestor of the other's, that end becomes a border of the nodes between them.
//  - If the ends lie in different trees, the lower tree is hung beneath the other end, and the first case
//    then applies.
//  - Otherwise the edge crosses a separator. One end gets a twin just below the lowest common ancestor, as if
//    that separator had gained a vertex. The twin is joined to its original at no cost, and carries the edge.
// Queries need to know none of this.
#include "index/hierarchy/extend.h"

namespace roadnet::hierarchy {
namespace {

// From a node up to its root.
std::vector<NodeRef> ancestry(Editor& editor, NodeRef ref) {
  std::vector<NodeRef> chain;
  for (; ref != NodeRef::kNone; ref = editor.parent(ref)) {
    check_interrupts_at(chain.size());
    chain.push_back(ref);
  }
  return chain;
}

void adopt(Editor& editor, NodeRef parent, NodeRef child) {
  editor.edit_node(child).parent = parent;
  editor.edit_node(child).next_sibling = std::exchange(editor.edit_node(parent).first_child, child);
  for (; parent != NodeRef::kNone && editor.node(parent).level <= editor.node(child).level;
       parent = editor.node(child = parent).parent) {
    editor.store().require(
        editor.node(child).level < editor.header().vertex_slots + editor.header().block_count,
        "A node has an impossible level.");
    editor.edit_node(parent).level = editor.node(child).level + 1;
  }
}

void disown(Editor& editor, NodeRef parent, NodeRef child) {
  NodeRef before = NodeRef::kNone;
  editor.for_each_child(parent, [&](NodeRef sibling) {
    if (editor.node(sibling).next_sibling == child) before = sibling;
  });
  NodeRef& link =
      before == NodeRef::kNone ? editor.edit_node(parent).first_child : editor.edit_node(before).next_sibling;
  link = editor.node(child).next_sibling;
}

// Where a vertex lies in a front, by Direction.
using Positions = std::array<uint32_t, 2>;

bool append_border(Editor& editor, NodeRef ref, Positions positions, Vertex vertex,
                   std::vector<ArcRef>& new_arcs) {
  const uint32_t block = block_of(ref);
  const Node old = editor.node(ref);
  if (old.width() == kMaxWidth || editor.topology(block).arc_count + old.rows > kMaxBlockArcs) return false;

  for (uint32_t row = 0; row < old.rows; ++row) new_arcs.push_back({ref, row, old.width()});
  Topology& topology = editor.edit_topology(block);
  for (const Direction direction : topology.directions()) {
    Topology::Borders& list = topology.borders(direction);
    list.positions.insert(list.positions.begin() + old.first_border + old.borders,
                          static_cast<Position>(positions.at(static_cast<size_t>(direction))));
    list.vertices.insert(list.vertices.begin() + old.first_border + old.borders, vertex);
  }
  topology.arc_count += old.rows;
  ++topology.nodes[index_of(ref)].borders;
  for (size_t later = index_of(ref) + 1; later < topology.nodes.size(); ++later) {
    topology.nodes[later].first_arc += old.rows;
    ++topology.nodes[later].first_border;
  }
  editor.header().arc_count += old.rows;
  editor.header().added_arcs += old.rows;
  return true;
}

// Brings the vertex at `position` in the parent of the chain's last node into the front of all its nodes.
bool carry_down(Editor& editor, std::span<const NodeRef> chain, uint32_t position, Vertex vertex,
                std::vector<ArcRef>& new_arcs) {
  Positions positions{position, position};
  for (auto ref = chain.rbegin(); ref != chain.rend(); ++ref) {
    const Node node = editor.node(*ref);
    Positions below{};
    for (size_t side = 0; side < 2; ++side) {
      const std::span<const Position> borders = editor.positions(*ref, kDirections.at(side));
      below.at(side) =
          node.rows + static_cast<uint32_t>(std::ranges::find(borders, positions.at(side)) - borders.begin());
    }
    if (std::max(below[0], below[1]) == node.width() &&
        !append_border(editor, *ref, positions, vertex, new_arcs))
      return false;
    positions = below;
  }
  return true;
}

// Puts a twin of `vertex` between two children and their parent.
bool insert_twin(Editor& editor, Vertex vertex, std::array<NodeRef, 2> children) {
  const NodeRef parent = editor.parent(children[0]);
  Topology topology = editor.new_topology();
  size_t borders = 0;
  for (const Direction direction : topology.directions()) {
    std::vector<Position>& positions = topology.borders(direction).positions;
    for (const NodeRef child : children)
      std::ranges::copy(editor.positions(child, direction), std::back_inserter(positions));
    sort_without_repeats(positions);
    borders = std::max(borders, positions.size());
  }
  if (borders + 1 > kMaxWidth) return false;
  for (const Direction direction : topology.directions()) {
    Topology::Borders& list = topology.borders(direction);
    while (list.positions.size() < borders) list.positions.push_back(list.positions.back());
    for (const Position position : list.positions)
      list.vertices.push_back(
          editor.topology(block_of(parent)).vertex_at(editor.node(parent), position, direction));
  }
  Node& node = topology.nodes.emplace_back();
  node.first_vertex = vertex;
  node.flags = Node::kTwin;
  node.borders = static_cast<uint16_t>(borders);
  topology.arc_count = node.arc_count();
  editor.header().added_arcs += topology.arc_count;
  const NodeRef twin = node_ref(editor.add_block(topology), 0);

  for (const NodeRef child : children) disown(editor, parent, child);
  for (const NodeRef child : children) {
    const Node& below = editor.node(child);
    for (const Direction direction : topology.directions()) {
      const std::vector<Position>& own = topology.borders(direction).positions;
      for (Position& position : std::span(editor.edit_topology(block_of(child)).borders(direction).positions)
                                    .subspan(below.first_border, below.borders))
        position = static_cast<Position>(1 + std::ranges::lower_bound(own, position) - own.begin());
    }
    adopt(editor, twin, child);
  }
  adopt(editor, parent, twin);
  return true;
}

}  // namespace

void add_new_vertices(Editor& editor) {
  while (editor.header().vertex_slots < editor.graph().header.vertex_slots) {
    Topology topology = editor.new_topology();
    topology.nodes.emplace_back().first_vertex = editor.header().vertex_slots;
    editor.add_home(node_ref(editor.add_block(std::move(topology)), 0));
  }
}

bool join(Editor& editor, EdgeEnds ends, std::vector<ArcRef>& new_arcs) {
  ++editor.header().added_links;
  Vertex upper = ends.source;
  Vertex lower = ends.target;
  std::vector<NodeRef> upper_chain = ancestry(editor, editor.home(upper));
  std::vector<NodeRef> lower_chain = ancestry(editor, editor.home(lower));
  const auto swap_ends = [&] {
    std::swap(upper, lower);
    std::swap(upper_chain, lower_chain);
  };

  if (upper_chain.back() != lower_chain.back()) {
    if (editor.node(upper_chain.back()).level < editor.node(lower_chain.back()).level) swap_ends();
    adopt(editor, upper_chain.front(), lower_chain.back());
    upper_chain.clear();
  }
  while (!upper_chain.empty() && !lower_chain.empty() && upper_chain.back() == lower_chain.back()) {
    upper_chain.pop_back();
    lower_chain.pop_back();
  }
  if (lower_chain.empty()) swap_ends();
  if (upper_chain.empty()) {
    return carry_down(editor, lower_chain, upper - editor.node(editor.home(upper)).first_vertex, upper,
                      new_arcs);
  }
  return insert_twin(editor, upper, {upper_chain.back(), lower_chain.back()}) &&
         carry_down(editor, upper_chain, 0, upper, new_arcs) &&
         carry_down(editor, lower_chain, 0, upper, new_arcs);
}

}  // namespace roadnet::hierarchy
