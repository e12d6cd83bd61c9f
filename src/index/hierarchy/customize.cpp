// A multifrontal elimination in the min-plus algebra. Each node has a square matrix over its front, gathers
// into it what its children found, and eliminates its own rows. What is left, the best paths between its
// borders through its subtree, waits on a stack for the parent. Of equal paths the lowest wins, so no arc
// visits a vertex twice.
#include "index/hierarchy/customize.h"

#include "base/min_plus.h"

namespace roadnet::hierarchy {
namespace {

class Customization {
 public:
  Customization(Editor& editor, const std::function<void(uint32_t, std::span<const Arc>)>& finished)
      : editor_(editor), finished_(finished) {}

  void run() {
    for (uint32_t block = editor_.header().block_count; block-- > 0;) {
      check_interrupts();
      const std::vector<Node>& nodes = editor_.topology(block).nodes;
      for (size_t index = 0; index < nodes.size(); ++index) {
        if (nodes[index].parent == NodeRef::kNone) waiting_.push_back({node_ref(block, index)});
      }
    }
    while (!waiting_.empty()) {
      if (waiting_.back().has_queued_children) {
        eliminate(waiting_.back().ref);
        waiting_.pop_back();
      } else {
        waiting_.back().has_queued_children = true;
        editor_.for_each_child(waiting_.back().ref, [&](NodeRef child) { waiting_.push_back({child}); });
      }
    }
    assert(remainders_.empty() && stacked_costs_.empty() && stacked_vias_.empty());
    editor_.store().require(blocks_done_ == editor_.header().block_count,
                            "A node is not among its parent's children.");
  }

 private:
  struct Waiting {
    NodeRef ref;
    bool has_queued_children = false;
  };
  struct Remainder {
    NodeRef parent;
    std::span<const Position> tails;
    std::span<const Position> heads;
  };
  struct UnfinishedBlock {
    std::vector<Arc> arcs;
    size_t nodes_done = 0;
  };

  void eliminate(NodeRef ref) {
    const uint32_t block = block_of(ref);
    const Topology& topology = editor_.topology(block);
    const Node& node = editor_.node(ref);
    width_ = node.width();
    costs_.assign(width_ * width_, kInfinity);
    vias_.assign(width_ * width_, Via().bits());
    while (!remainders_.empty() && remainders_.back().parent == ref) gather_remainder();

    UnfinishedBlock& output = unfinished_[block];
    output.arcs.resize(topology.arc_count);
    for (uint32_t row = 0; row < node.rows; ++row) {
      finish_row(topology, node, row, output.arcs);
      relax_through_row(block, node, row);
    }
    if (node.parent != NodeRef::kNone) push_remainder(topology, node);

    if (++output.nodes_done < topology.nodes.size()) return;
    finished_(block, output.arcs);
    unfinished_.erase(block);
    report_progress("computing shortcuts", ++blocks_done_, editor_.header().block_count);
  }

  void gather_remainder() {
    const Remainder remainder = remainders_.back();
    remainders_.pop_back();
    assert(stacked_costs_.size() >= remainder.tails.size() * remainder.heads.size());
    const size_t start = stacked_costs_.size() - remainder.tails.size() * remainder.heads.size();
    size_t from = start;
    for (const size_t tail : remainder.tails) {
      for (const size_t head : remainder.heads) {
        const size_t to = tail * width_ + head;
        const bool better = stacked_costs_[from] < costs_[to];
        vias_[to] = better ? stacked_vias_[from] : vias_[to];
        costs_[to] = std::min(costs_[to], stacked_costs_[from++]);
      }
    }
    stacked_costs_.resize(start);
    stacked_vias_.resize(start);
  }

  void finish_row(const Topology& topology, const Node& node, uint32_t row, std::vector<Arc>& arcs) {
    for (uint32_t column = row + 1; column < width_; ++column) {
      Arc arc = editor_.direct_arc(topology, node, row, column);
      const size_t up = row * width_ + column;
      const size_t down = column * width_ + row;
      if (costs_[up] < arc.up) arc = {costs_[up], arc.down, Via(vias_[up]), arc.down_via};
      if (costs_[down] < arc.down) arc = {arc.up, costs_[down], arc.up_via, Via(vias_[down])};
      costs_[up] = arc.up;
      costs_[down] = arc.down;
      arcs[node.arc(row, column)] = arc;
    }
  }

  void relax_through_row(uint32_t block, const Node& node, uint32_t row) {
    const size_t first = row + 1;
    if (first == width_ || (first + 1 == width_ && !editor_.is_directed())) return;
    if (width_ > 64) check_interrupts();
    row_arcs_.resize(width_);
    for (uint32_t column = first; column < width_; ++column) row_arcs_[column] = node.arc(row, column);
    for (size_t tail = first; tail < width_; ++tail) {
      const Cost down = costs_[tail * width_ + row];
      if (down == kInfinity) continue;
      kernels_.relax_tagged(&costs_[tail * width_ + first], &vias_[tail * width_ + first], width_ - first,
                            &costs_[row * width_ + first], &row_arcs_[first], down,
                            Via::triangle(block, static_cast<uint32_t>(row_arcs_[tail]), 0).bits());
    }
  }

  void push_remainder(const Topology& topology, const Node& node) {
    remainders_.push_back({node.parent, topology.positions_of(node, Direction::kBackward),
                           topology.positions_of(node, Direction::kForward)});
    for (size_t tail = node.rows; tail < width_; ++tail) {
      const size_t from = tail * width_ + node.rows;
      stacked_costs_.insert(stacked_costs_.end(), &costs_[from], &costs_[from] + node.borders);
      stacked_vias_.insert(stacked_vias_.end(), &vias_[from], &vias_[from] + node.borders);
    }
  }

  Editor& editor_;
  const std::function<void(uint32_t, std::span<const Arc>)>& finished_;
  const MinPlusKernels& kernels_ = min_plus();
  std::vector<Waiting> waiting_;
  std::unordered_map<uint32_t, UnfinishedBlock> unfinished_;
  uint32_t blocks_done_ = 0;

  size_t width_ = 0;
  std::vector<Cost> costs_;  // from each vertex of the front to each other
  std::vector<uint64_t> vias_;
  std::vector<uint64_t> row_arcs_;

  std::vector<Remainder> remainders_;
  std::vector<Cost> stacked_costs_;
  std::vector<uint64_t> stacked_vias_;
};

}  // namespace

void customize(Editor& editor, const std::function<void(uint32_t, std::span<const Arc>)>& finished) {
  Customization(editor, finished).run();
}

void customize_and_save(Editor& editor) {
  customize(editor, [&](uint32_t block, std::span<const Arc> arcs) { editor.save_block(block, arcs); });
  editor.save();
}

}  // namespace roadnet::hierarchy
