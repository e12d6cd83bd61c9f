#include "index/hierarchy/inspect.h"

#include <numeric>

#include "index/hierarchy/customize.h"

namespace roadnet::hierarchy {
namespace {

struct Located {
  Vertex lower;
  Vertex upper;
};

Located locate(Editor& editor, uint32_t block, uint32_t arc, Direction direction) {
  const Topology& topology = editor.topology(block);
  editor.store().require(arc < topology.arc_count, "A shortcut names an arc that does not exist.");
  const Node& node = *std::ranges::partition_point(
      topology.nodes, [&](const Node& earlier) { return earlier.first_arc + earlier.arc_count() <= arc; });
  if (arc >= node.first_arc + node.triangle_arcs()) {
    const uint32_t cell = arc - node.first_arc - node.triangle_arcs();
    return {node.first_vertex + cell / node.borders,
            topology.vertex_at(node, node.rows + cell % node.borders, direction)};
  }
  uint32_t row = 0;
  while (arc > node.arc(row, node.rows - 1)) ++row;
  return {node.first_vertex + row, node.first_vertex + row + 1 + (arc - node.arc(row, row + 1))};
}

struct Crossing {
  Vertex from;
  Vertex to;
  Cost cost;
  Via via;
  bool down;
};

template <class Visit>
void for_each_crossing(Editor& editor, uint32_t block, std::span<const Arc> arcs, Visit&& visit) {
  check_interrupts();
  for (uint32_t number = 0; number < arcs.size(); ++number) {
    const Arc& arc = arcs[number];
    const Located up = locate(editor, block, number, Direction::kForward);
    const Located down = editor.is_directed() ? locate(editor, block, number, Direction::kBackward) : up;
    if (arc.up < kInfinity) visit(Crossing{up.lower, up.upper, arc.up, arc.up_via, false});
    if (arc.down < kInfinity) visit(Crossing{down.upper, down.lower, arc.down, arc.down_via, true});
  }
}

HalfEdge edge_of(Editor& editor, const Crossing& crossing) {
  const Vertex lower = crossing.down ? crossing.to : crossing.from;
  const std::span<const HalfEdge> halves = editor.graph().edges_of(lower);
  editor.store().require(crossing.via.lower() == lower && crossing.via.slot() < halves.size(),
                         "An arc names an edge that does not exist.");
  return halves[crossing.via.slot()];
}

bool is_explained(Editor& editor, const Crossing& crossing) {
  const Via via = crossing.via;
  if (via.is_nothing()) return crossing.from == crossing.to && crossing.cost == 0;
  if (!via.is_triangle()) {
    const HalfEdge half = edge_of(editor, crossing);
    return half.other == (crossing.down ? crossing.from : crossing.to) &&
           crossing.cost == (crossing.down ? half.in : half.out);
  }
  const Located first = locate(editor, via.block(), via.down_arc(), Direction::kBackward);
  const Located second = locate(editor, via.block(), via.up_arc(), Direction::kForward);
  const std::vector<Arc>& arcs = editor.arcs(via.block());
  return first.upper == crossing.from && first.lower == second.lower && second.upper == crossing.to &&
         arcs[via.down_arc()].down + arcs[via.up_arc()].up == crossing.cost;
}

void verify_borders(Editor& editor, NodeRef ref, Direction direction) {
  const NodeRef parent = editor.parent(ref);
  const Node& node = editor.node(ref);
  const std::span<const Position> positions = editor.positions(ref, direction);
  for (uint32_t border = 0; border < node.borders; ++border) {
    editor.store().require(
        editor.topology(block_of(ref)).vertex_at(node, node.rows + border, direction) ==
            editor.topology(block_of(parent)).vertex_at(editor.node(parent), positions[border], direction),
        "A border is not where its node says.");
  }
}

void verify_edges_have_arcs(Editor& editor) {
  for (Vertex vertex = 0; vertex < editor.graph().header().vertex_slots; ++vertex) {
    check_interrupts_at(vertex);
    editor.home(vertex);
    for (const HalfEdge& half : editor.graph().edges_of(vertex)) {
      if (half.vacant() || half.other <= vertex) continue;
      editor.store().require(editor.has_room_for({vertex, half.other}), "An edge has no arc.");
    }
  }
}

}  // namespace

void for_each_shortcut(const Stored& stored, GraphEditor& graph, const ShortcutVisitor& visit) {
  Editor editor(stored, graph);
  for (uint32_t block = 0; block < stored.header.block_count; ++block) {
    for_each_crossing(
        editor, block, read_arcs(*stored.store, block, editor.topology(block)),
        [&](const Crossing& crossing) {
          if (crossing.from == crossing.to || crossing.via.is_nothing())
            return;  // between a vertex and its twin
          Shortcut shortcut{graph.id(crossing.from), graph.id(crossing.to), crossing.cost, std::nullopt,
                            std::nullopt};
          if (crossing.via.is_triangle()) {
            shortcut.via = graph.id(
                locate(editor, crossing.via.block(), crossing.via.up_arc(), Direction::kForward).lower);
          } else {
            shortcut.edge = EdgeId{edge_of(editor, crossing).edge};
          }
          visit(shortcut);
        });
  }
}

SeparatorTree tree_of(const Stored& stored) {
  std::vector<std::vector<Node>> blocks;
  std::vector<const Node*> nodes;
  for (uint32_t block = 0; block < stored.header.block_count; ++block) {
    check_interrupts();
    for (const Node& node : blocks.emplace_back(Topology::read(stored, block).nodes)) nodes.push_back(&node);
  }
  interruptible_sort(nodes, [](const Node* a, const Node* b) { return a->first_vertex < b->first_vertex; });
  SeparatorTree tree;
  std::vector<uint32_t> owners;
  for (const Node* node : nodes) {
    stored.store->require(node->first_vertex == owners.size(), "A vertex has the wrong node.");
    owners.resize(owners.size() + node->rows, static_cast<uint32_t>(tree.nodes.size()));
    tree.nodes.push_back({SeparatorTree::kNoParent, node->first_vertex, node->rows, 0, 0});
  }
  stored.store->require(owners.size() == stored.header.vertex_slots, "A vertex has no node.");
  for (size_t number = 0; number < nodes.size(); ++number) {
    const NodeRef parent = nodes[number]->parent;
    if (parent == NodeRef::kNone) continue;
    stored.store->require(
        block_of(parent) < blocks.size() && index_of(parent) < blocks[block_of(parent)].size(),
        "A link leads to a node that does not exist.");
    tree.nodes[number].parent = owners[blocks[block_of(parent)][index_of(parent)].first_vertex];
  }
  tree.order.resize(owners.size());
  std::iota(tree.order.begin(), tree.order.end(), 0);
  return tree;
}

void verify(const Stored& stored, GraphEditor& graph) {
  Editor editor(stored, graph);
  verify_edges_have_arcs(editor);
  customize(editor, [&](uint32_t block, std::span<const Arc> expected) {
    for (size_t index = 0; index < editor.topology(block).nodes.size(); ++index) {
      for (const Direction direction : editor.topology(block).directions())
        verify_borders(editor, node_ref(block, index), direction);
    }
    const auto same_costs = [](const Arc& a, const Arc& b) { return a.up == b.up && a.down == b.down; };
    stored.store->require(std::ranges::equal(editor.arcs(block), expected, same_costs),
                          "A shortcut has the wrong cost.");
    for_each_crossing(editor, block, editor.arcs(block), [&](const Crossing& crossing) {
      stored.store->require(is_explained(editor, crossing),
                            "A shortcut does not stand for a path of its cost.");
    });
  });
}

}  // namespace roadnet::hierarchy
