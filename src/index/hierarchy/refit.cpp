// A node that gains borders has longer rows, so the later arcs of its block get new numbers. Their costs
// move, and the vias that name them, which all lie in the blocks of their ancestors, follow.
#include "index/hierarchy/refit.h"

#include <set>

#include "index/hierarchy/arcs.h"

namespace roadnet::hierarchy {
namespace {

using NewNumbers = std::vector<uint32_t>;

NewNumbers new_numbers(const Topology& old, const Topology& now) {
  assert(old.nodes.size() == now.nodes.size());
  NewNumbers numbers(old.arc_count);
  for (size_t index = 0; index < old.nodes.size(); ++index) {
    const Node& node = old.nodes[index];
    for (uint32_t row = 0; row < node.rows; ++row) {
      for (uint32_t column = row + 1; column < node.width(); ++column)
        numbers[node.arc(row, column)] = now.nodes[index].arc(row, column);
    }
  }
  return numbers;
}

void add_blocks_above(Editor& editor, uint32_t block, std::set<NodeRef>& seen, std::set<uint32_t>& blocks) {
  for (const Node& node : editor.topology(block).nodes) {
    for (NodeRef ref = node.parent; ref != NodeRef::kNone && seen.insert(ref).second;
         ref = editor.node(ref).parent)
      blocks.insert(block_of(ref));
  }
}

// False if none names an arc that has moved.
bool follow_arcs(ChunkStore& store, const std::map<uint32_t, NewNumbers>& moved, std::vector<Via>& vias) {
  bool has_changed = false;
  for (Via& via : vias) {
    const auto found = via.is_triangle() ? moved.find(via.block()) : moved.end();
    if (found == moved.end()) continue;
    const NewNumbers& numbers = found->second;
    store.require(std::max(via.down_arc(), via.up_arc()) < numbers.size(),
                  "A shortcut names an arc that does not exist.");
    const Via now = Via::triangle(via.block(), numbers[via.down_arc()], numbers[via.up_arc()]);
    has_changed |= std::exchange(via, now) != now;
  }
  return has_changed;
}

template <class T>
void spread(UpAndDown<T>& values, const NewNumbers& numbers, size_t count, T if_new) {
  for (const Direction direction : kDirections) {
    const std::vector<T> old = std::exchange(values[direction], std::vector<T>(count, if_new));
    for (size_t arc = 0; arc < numbers.size(); ++arc) values[direction][numbers[arc]] = old[arc];
  }
}

}  // namespace

void refit_costs(Editor& editor, Stored& set) {
  std::map<uint32_t, NewNumbers> moved;
  std::set<uint32_t> affected;
  std::set<NodeRef> seen;
  for (const uint32_t block : editor.changed_blocks()) {
    check_interrupts();
    if (block >= set.header.block_count) {
      moved[block];
    } else if (const Topology old = Topology::read(set, block);
               old.arc_count != editor.topology(block).arc_count) {
      moved[block] = new_numbers(old, editor.topology(block));
      add_blocks_above(editor, block, seen, affected);
    } else {
      continue;
    }
    affected.insert(block);
  }
  if (affected.empty()) return;

  ArcWriter writer(set, editor.is_directed(), true);
  for (const uint32_t block : affected) {
    check_interrupts();
    BlockHeader header = editor.topology(block).header();
    const uint32_t count = header.arc_count;
    const auto own = moved.find(block);
    if (own != moved.end()) header.arc_count = static_cast<uint32_t>(own->second.size());
    ArcCosts costs = header.arc_count == 0 ? ArcCosts() : read_costs(set, block, header);
    ArcVias vias = read_vias(set, block, editor.is_directed(), costs);
    bool has_changed = own != moved.end();
    for (const Direction direction : kDirections)
      has_changed |= follow_arcs(*set.costs, moved, vias[direction]);
    if (own != moved.end()) {
      spread(costs, own->second, count, kInfinity);
      spread(vias, own->second, count, Via());
      writer.write_costs(block, costs);
    }
    if (has_changed) writer.write_vias(block, costs, vias);
  }
  writer.finish();
}

}  // namespace roadnet::hierarchy
