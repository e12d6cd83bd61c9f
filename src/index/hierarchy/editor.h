// The hierarchy while it is built, repaired or inspected: blocks are decoded when first used, checked as they
// are followed, and written back if they changed.
#pragma once

#include <map>
#include <optional>
#include <unordered_map>
#include <vector>

#include "base/monitor.h"
#include "graph/graph_editor.h"
#include "index/hierarchy/block.h"

namespace roadnet::hierarchy {

struct ArcRef {
  NodeRef node;
  uint32_t row;
  uint32_t column;
};

class Editor {
 public:
  Editor(const Stored& stored, GraphEditor& graph);

  Header& header() { return header_; }
  GraphEditor& graph() { return graph_; }
  ChunkStore& store() const { return *stored_.store; }

  const Topology& topology(uint32_t number) { return block(number).topology; }
  Topology& edit_topology(uint32_t number);
  const std::vector<Arc>& arcs(uint32_t number);
  std::vector<Arc>& edit_arcs(uint32_t number);
  bool is_directed() const { return graph_.header().has_arcs(); }
  Topology new_topology() const { return {{}, {}, 0, is_directed() ? BlockHeader::kDirected : 0}; }
  // Returns the block's number. Its arcs have no paths yet.
  uint32_t add_block(Topology topology);

  const Node& node(NodeRef ref);
  Node& edit_node(NodeRef ref);
  std::span<const Position> positions(NodeRef ref, Direction direction) {
    return topology(block_of(ref)).positions_of(node(ref), direction);
  }
  NodeRef parent(NodeRef ref);
  template <class Visit>
  void for_each_child(NodeRef ref, Visit&& visit);

  NodeRef home(Vertex vertex);
  // For the next vertex that has none.
  void add_home(NodeRef ref);

  // The arc as the graph's own edges make it, before any path through lower vertices.
  Arc direct_arc(const Topology& topology, const Node& node, uint32_t row, uint32_t column);
  // Appends the arcs that can stand for an edge between the two.
  void find_arcs(EdgeEnds ends, std::vector<ArcRef>& arc_refs);
  // Whether every edge between the two has an arc.
  bool has_room_for(EdgeEnds ends);

  // Writes a block with new arcs at once, so that they need not all be in memory together.
  void save_block(uint32_t number, std::span<const Arc> arcs);
  // Writes the rest, and marks the hierarchy current for the graph as saved.
  void save();

 private:
  struct Block {
    Topology topology;
    std::optional<std::vector<Arc>> arcs;
    bool is_new = false;
    bool topology_changed = false;
    bool arcs_changed = false;
  };
  struct HomesPage {
    std::vector<NodeRef> homes;
    bool changed = false;
  };

  Block& block(uint32_t number);
  HomesPage& homes_page(uint32_t number);
  void check_child(NodeRef child, NodeRef parent);

  Stored stored_;
  Header header_;
  GraphEditor& graph_;
  std::unordered_map<uint32_t, Block> blocks_;
  Block* last_block_ = nullptr;
  uint32_t last_number_ = 0;
  std::map<uint32_t, HomesPage> homes_;
};

template <class Visit>
void Editor::for_each_child(NodeRef ref, Visit&& visit) {
  NodeRef landmark = NodeRef::kNone;  // Brent's test for a cycle
  uint64_t steps = 0;
  for (NodeRef child = node(ref).first_child; child != NodeRef::kNone; child = node(child).next_sibling) {
    store().require(child != landmark, "A node's children form a loop.");
    if (std::has_single_bit(++steps)) landmark = child;
    check_interrupts_at(steps);
    check_child(child, ref);
    visit(child);
  }
}

}  // namespace roadnet::hierarchy
