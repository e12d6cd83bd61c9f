// The hierarchy's shape while it is customized, extended or inspected: blocks are decoded when first used,
// checked as they are followed, and written back if they changed.
#pragma once

#include <map>
#include <optional>
#include <unordered_map>
#include <vector>

#include "base/monitor.h"
#include "index/hierarchy/block.h"

namespace roadnet::hierarchy {

struct ArcRef {
  NodeRef node;
  uint32_t row;
  uint32_t column;
};

class Editor {
 public:
  Editor(const Stored& stored, const StoredGraph& graph);

  const Stored& stored() const { return stored_; }
  Header& header() { return header_; }
  const StoredGraph& graph() const { return graph_; }
  ChunkStore& store() const { return *stored_.store; }

  const Topology& topology(uint32_t number) { return block(number).topology; }
  Topology& edit_topology(uint32_t number);
  bool is_directed() const { return graph_.header.has_arcs(); }
  bool may_have_twins() const { return header_.added_links > 0; }
  Topology new_topology() const { return Topology::empty(is_directed()); }
  // Returns the block's number.
  uint32_t add_block(Topology topology);
  // Those that were edited or added, in order.
  std::vector<uint32_t> changed_blocks() const;
  // Both free memory, of what has not been edited. References to it are then void.
  void forget(uint32_t number);
  void forget_if_many();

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

  // Appends the arcs that can stand for an edge between the two.
  void find_arcs(EdgeEnds ends, std::vector<ArcRef>& arc_refs);
  // Whether every edge between the two has an arc.
  bool has_room_for(EdgeEnds ends);

  // Marks the shape as that of the graph.
  void save();

 private:
  struct Block {
    Topology topology;
    bool changed = false;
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
  const StoredGraph& graph_;
  GraphCursor cursor_;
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
