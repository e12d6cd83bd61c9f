// The way from a root of the tree down to one node, with the labels of the vertices on it.
//
// A vertex's label is the least, over its upward arcs, of the arc's cost plus the label at its head. Those
// heads all lie on the branch above it, so building, repairing and verifying all work from the root down.
#pragma once

#include "index/hierarchy/editor.h"
#include "index/labels/records.h"

namespace roadnet::labels {

// Consecutive entries of a label.
struct Hubs {
  uint32_t first = 0;
  uint32_t end = 0;

  bool empty() const { return first >= end; }
  bool contains(uint32_t hub) const { return first <= hub && hub < end; }
  void include(Hubs more) {
    if (more.empty()) return;
    *this = empty() ? more : Hubs{std::min(first, more.first), std::max(end, more.end)};
  }
};

// Lowers each of `costs` to `weight` plus the same entry of `above`, as far as that has any.
void relax(std::vector<Cost>& costs, Hubs hubs, const std::vector<Cost>& above, Cost weight);

class Branch {
 public:
  explicit Branch(hierarchy::Editor& tree)
      : tree_(tree), arc_costs_(*tree.stored().costs), codings_(tree.stored()) {}

  // Moves to a root, at level 0, or to a child of the branch's node at the level before.
  void enter(hierarchy::NodeRef ref, size_t level);
  // Makes the node the top of a region. In a label, its borders then take the place of all that is above it.
  void open_region(Address gate);

  const hierarchy::Node& node() const { return *node_; }
  Address region() const { return region_.gate; }

  // The depth of a vertex of the node's front. Nothing for a border of the region, whose label is of no use
  // inside it.
  std::optional<uint32_t> depth_at(uint32_t position, Direction direction) const {
    const uint32_t hub = hub_at(position, direction);
    if (hub < region_.bridges) return std::nullopt;
    return hub - region_.bridges + region_.depth;
  }
  uint32_t depth_of_row(uint32_t row) const { return levels_.back().end - 1 - row; }
  // Of the label at a depth, which ends with the vertex's own entry.
  uint32_t length_at(uint32_t depth) const { return depth - region_.depth + region_.bridges + 1; }
  // For the caller to fill in, before it computes any below.
  Label& label_at(uint32_t depth) { return labels_[depth]; }

  // Of the arc from a row to a later vertex of the front, or for kBackward of the one back.
  Cost arc_cost(uint32_t row, uint32_t column, Direction direction) {
    if (!has_read_arcs_) read_arcs();
    return arcs_[direction][node_->arc(row, column) - node_->first_arc];
  }
  // Sets those entries of `costs` to what the row's arcs and the labels above it give.
  void compute(uint32_t row, Direction direction, Hubs hubs, std::vector<Cost>& costs);

  // As they are stored: the record of one of the node's vertices without its costs, and the node's gate.
  ByteWriter head(Numbers numbers) const { return start_record({region_.gate, numbers}); }
  size_t head_size() const { return sizeof(Record) + levels_.size() * sizeof(Level); }
  ByteWriter gate() const;

 private:
  struct Region {
    Address gate = 0;
    size_t level = 0;
    uint32_t depth = 0;  // how many vertices lie above it
    uint32_t bridges = 0;
  };

  uint32_t hub_at(uint32_t position, Direction direction) const {
    return hubs_[levels_.size() - 1][direction][position];
  }
  void read_arcs();
  ByteWriter start_record(Record record) const;

  hierarchy::Editor& tree_;
  const hierarchy::Node* node_ = nullptr;
  Region region_;
  std::vector<Level> levels_;
  std::vector<ByDirection<std::vector<uint32_t>>> hubs_;  // for each level, its front's entries in a label
  std::vector<Label> labels_;                             // by depth
  BlobReader arc_costs_;
  hierarchy::Codings codings_;
  ByDirection<std::vector<Cost>> arcs_;
  bool has_read_arcs_ = false;
};

}  // namespace roadnet::labels
