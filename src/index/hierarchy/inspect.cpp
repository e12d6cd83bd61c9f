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

Crossing crossing_of(Editor& editor, uint32_t block, uint32_t arc, Direction direction, Cost cost, Via via) {
  const auto [lower, upper] = locate(editor, block, arc, direction);
  return direction == Direction::kForward ? Crossing{lower, upper, cost, via, false}
                                          : Crossing{upper, lower, cost, via, true};
}

HalfEdge edge_of(Editor& editor, GraphCursor& graph, const Crossing& crossing) {
  const Vertex lower = crossing.down ? crossing.to : crossing.from;
  editor.store().require(crossing.via.lower() == lower, "An arc names an edge that does not exist.");
  return graph.half_edge(lower, crossing.via.slot());
}

bool is_explained(Editor& editor, const Crossing& crossing) {
  const Via via = crossing.via;
  if (via.is_nothing()) return crossing.from == crossing.to && crossing.cost == 0;
  if (!via.is_triangle()) {
    GraphCursor graph(editor.graph());
    const HalfEdge half = edge_of(editor, graph, crossing);
    return half.other == (crossing.down ? crossing.from : crossing.to) &&
           crossing.cost == (crossing.down ? half.in : half.out);
  }
  const Located first = locate(editor, via.block(), via.down_arc(), Direction::kBackward);
  const Located second = locate(editor, via.block(), via.up_arc(), Direction::kForward);
  const Coding coding = Codings(editor.stored()).of(via.block(), editor.topology(via.block()).header());
  const auto cost_of = [&](uint32_t arc, Direction direction) {
    return BlobReader(*editor.stored().costs, coding.costs_key(via.block(), direction))
        .cost_at(coding.cost_width(), arc);
  };
  return first.upper == crossing.from && first.lower == second.lower && second.upper == crossing.to &&
         cost_of(via.down_arc(), Direction::kBackward) + cost_of(via.up_arc(), Direction::kForward) ==
             crossing.cost;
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
  GraphCursor graph(editor.graph());
  for (Vertex vertex = 0; vertex < editor.graph().header.vertex_slots; ++vertex) {
    check_interrupts_at(vertex);
    editor.forget_if_many();
    editor.home(vertex);
    graph.for_each_link(vertex, [&](const HalfEdge& half, uint32_t) {
      editor.store().require(half.other <= vertex || editor.has_room_for({vertex, half.other}),
                             "An edge has no arc.");
    });
  }
}

}  // namespace

void for_each_shortcut(const Stored& stored, const StoredGraph& graph, const ShortcutVisitor& visit) {
  Editor editor(stored, graph);
  GraphCursor cursor(graph);
  for (uint32_t block = 0; block < stored.header.block_count; ++block) {
    check_interrupts();
    editor.forget_if_many();
    const ArcCosts costs = read_costs(stored, block, editor.topology(block).header());
    const ArcVias vias = read_vias(stored, block, editor.is_directed(), costs);
    for (uint32_t arc = 0; arc < costs.up.size(); ++arc) {
      for (const Direction direction : kDirections) {
        const Via via = vias[direction][arc];
        const Crossing crossing = crossing_of(editor, block, arc, direction, costs[direction][arc], via);
        if (crossing.from == crossing.to || via.is_nothing()) continue;  // no path, or one to a twin
        Shortcut shortcut{cursor.id(crossing.from), cursor.id(crossing.to), crossing.cost, std::nullopt,
                          std::nullopt};
        if (via.is_triangle()) {
          shortcut.via = cursor.id(locate(editor, via.block(), via.up_arc(), Direction::kForward).lower);
        } else {
          shortcut.edge = EdgeId{edge_of(editor, cursor, crossing).edge};
        }
        visit(shortcut);
      }
    }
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

void verify(const Stored& stored, const StoredGraph& graph) {
  Editor editor(stored, graph);
  verify_edges_have_arcs(editor);
  Editor below(stored, graph);
  customize(editor, [&](uint32_t block, const ArcCosts& costs, const ArcVias& expected) {
    for (size_t index = 0; index < editor.topology(block).nodes.size(); ++index) {
      for (const Direction direction : editor.topology(block).directions())
        verify_borders(editor, node_ref(block, index), direction);
    }
    stored.costs->require(read_costs(stored, block, editor.topology(block).header()) == costs,
                          "A shortcut has the wrong cost.");
    // After new edges, another path of the same cost may have been chosen.
    const ArcVias vias = read_vias(stored, block, editor.is_directed(), costs);
    below.forget_if_many();
    for (const Direction direction : kDirections) {
      for (uint32_t arc = 0; arc < costs.up.size(); ++arc) {
        const Via via = vias[direction][arc];
        stored.costs->require(
            via == expected[direction][arc] ||
                is_explained(below, crossing_of(below, block, arc, direction, costs[direction][arc], via)),
            "A shortcut does not stand for a path of its cost.");
      }
    }
  });
}

}  // namespace roadnet::hierarchy
