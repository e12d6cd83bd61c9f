// A multifrontal elimination in the min-plus algebra. Each node has a square matrix over its front, gathers
// into it what its children found, and eliminates its own rows. What is left, the best paths between its
// borders through its subtree, waits on a stack for the parent. Of equal paths the lowest wins, so no arc
// visits a vertex twice.
#include "index/hierarchy/customize.h"

#include <numeric>

#include "base/large_vector.h"
#include "base/min_plus.h"

namespace roadnet::hierarchy {
namespace {

static_assert(kMaxRows <= Elimination::kMostRows);

// Costs with their vias. It only grows.
struct Cells {
  LargeVector<Cost> costs;
  LargeVector<uint64_t> vias;

  void make_room(size_t count) {
    if (count <= costs.size()) return;
    costs.resize(2 * count);
    vias.resize(2 * count);
  }
};

class Customization {
 public:
  Customization(Editor& editor, const BlockSink& finished)
      : editor_(editor), finished_(finished), graph_(editor.graph()) {}

  void run() {
    for (uint32_t block = editor_.header().block_count; block-- > 0;) {
      check_interrupts();
      editor_.forget_if_many();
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
    assert(remainders_.empty() && stacked_cells_ == 0);
    editor_.store().require(blocks_done_ == editor_.header().block_count,
                            "A node is not among its parent's children.");
  }

 private:
  struct Waiting {
    NodeRef ref;
    bool has_queued_children = false;
  };
  // Its cells are the last on the stack, and so are its positions: the tails, then the heads.
  struct Remainder {
    NodeRef parent;
    uint32_t borders;
  };
  struct UnfinishedBlock {
    ArcCosts costs;
    ArcVias vias;
    size_t nodes_done = 0;
  };

  void eliminate(NodeRef ref) {
    const uint32_t block = block_of(ref);
    const Topology& topology = editor_.topology(block);
    const Node& node = editor_.node(ref);
    if (node.width() > 64) check_interrupts();
    start_front(node);
    while (!remainders_.empty() && remainders_.back().parent == ref) gather_remainder();
    for (uint32_t row = 0; row < node.rows; ++row) start_row(topology, node, row);
    kernels_.eliminate({front_.costs.data(), front_.vias.data(), rows_.vias.data(), rows_.costs.data(),
                        node.rows, node.width(), stride_, Via::triangle(block, 0, 0).bits(), Via::kArcBits});
    if (node.parent != NodeRef::kNone) push_remainder(topology, node);

    UnfinishedBlock& output = output_of(block, topology);
    for (uint32_t row = 0; row < node.rows; ++row) {
      take_arcs(row, row + 1, node.rows, output);
      take_arcs(row, node.rows, node.width(), output);
    }
    if (++output.nodes_done < topology.nodes.size()) return;
    finished_(block, output.costs, output.vias);
    spare_ = unfinished_.extract(block);
    last_output_ = nullptr;
    editor_.forget(block);
    report_progress("computing shortcuts", ++blocks_done_, editor_.header().block_count);
  }

  void start_front(const Node& node) {
    stride_ = (node.width() + kLanes - 1) / kLanes * kLanes;
    const size_t cells = node.width() * stride_;
    front_.make_room(cells);
    rows_.make_room(node.rows * stride_);
    std::fill_n(front_.costs.data(), cells, kInfinity);
    std::fill_n(front_.vias.data(), cells, Via().bits());
  }

  void gather_remainder() {
    const size_t borders = remainders_.back().borders;
    remainders_.pop_back();
    assert(stacked_cells_ >= borders * borders);
    stacked_cells_ -= borders * borders;
    const Position* tails = stacked_positions_.data() + stacked_positions_.size() - 2 * borders;
    const Position* heads = tails + borders;
    const Cost* costs = stack_.costs.data() + stacked_cells_;
    const uint64_t* vias = stack_.vias.data() + stacked_cells_;
    for (size_t tail = 0; tail < borders; ++tail, costs += borders, vias += borders) {
      Cost* known = front_.costs.data() + tails[tail] * stride_;
      uint64_t* known_vias = front_.vias.data() + tails[tail] * stride_;
      for (size_t head = 0; head < borders; ++head) {
        const size_t to = heads[head];
        const uint64_t is_better = -static_cast<uint64_t>(costs[head] < known[to]);
        known_vias[to] ^= (known_vias[to] ^ vias[head]) & is_better;
        known[to] = std::min(known[to], costs[head]);
      }
    }
    stacked_positions_.resize(stacked_positions_.size() - 2 * borders);
  }

  void start_row(const Topology& topology, const Node& node, uint32_t row) {
    for_each_direct_arc(graph_, editor_.may_have_twins(), topology, node, row,
                        [&](uint32_t column, Direction direction, Cost cost, Via via) {
                          const size_t cell = direction == Direction::kForward ? row * stride_ + column
                                                                               : column * stride_ + row;
                          if (!takes_the_place(cost, via, front_.costs[cell], Via(front_.vias[cell]))) return;
                          front_.costs[cell] = cost;
                          front_.vias[cell] = via.bits();
                        });
    uint64_t* arcs = rows_.vias.data() + row * stride_;
    if (row + 1 < node.rows) std::iota(arcs + row + 1, arcs + node.rows, node.arc(row, row + 1));
    std::iota(arcs + node.rows, arcs + stride_, node.arc(row, node.rows));
  }

  UnfinishedBlock& output_of(uint32_t block, const Topology& topology) {
    if (last_output_ != nullptr && last_block_ == block) return *last_output_;
    auto found = unfinished_.find(block);
    if (found == unfinished_.end()) {
      if (spare_) spare_.key() = block;
      found = spare_ ? unfinished_.insert(std::exchange(spare_, {})).position
                     : unfinished_.try_emplace(block).first;
      for (const Direction direction : kDirections) {
        found->second.costs[direction].resize(topology.arc_count);
        found->second.vias[direction].resize(topology.arc_count);
      }
      found->second.nodes_done = 0;
    }
    last_block_ = block;
    return *(last_output_ = &found->second);
  }

  void take_arcs(uint32_t row, uint32_t first, uint32_t end, UnfinishedBlock& output) {
    if (first == end) return;
    for (size_t column = first, arc = rows_.vias[row * stride_ + first]; column < end; ++column, ++arc) {
      output.costs.up[arc] = front_.costs[row * stride_ + column];
      output.vias.up[arc] = Via(front_.vias[row * stride_ + column]);
      output.costs.down[arc] = front_.costs[column * stride_ + row];
      output.vias.down[arc] = Via(front_.vias[column * stride_ + row]);
    }
  }

  void push_remainder(const Topology& topology, const Node& node) {
    remainders_.push_back({node.parent, node.borders});
    for (const Direction direction : {Direction::kBackward, Direction::kForward}) {
      const std::span<const Position> positions = topology.positions_of(node, direction);
      stacked_positions_.insert(stacked_positions_.end(), positions.begin(), positions.end());
    }
    stack_.make_room(stacked_cells_ + size_t{node.borders} * node.borders + kLanes);
    for (size_t tail = node.rows; tail < node.width(); ++tail, stacked_cells_ += node.borders) {
      const size_t from = tail * stride_ + node.rows;
      std::copy_n(&front_.costs[from], node.borders, &stack_.costs[stacked_cells_]);
      std::copy_n(&front_.vias[from], node.borders, &stack_.vias[stacked_cells_]);
    }
  }

  Editor& editor_;
  const BlockSink& finished_;
  GraphCursor graph_;
  const MinPlusKernels& kernels_ = min_plus();
  std::vector<Waiting> waiting_;
  uint32_t blocks_done_ = 0;

  std::unordered_map<uint32_t, UnfinishedBlock> unfinished_;
  decltype(unfinished_)::node_type spare_;  // the last one that was finished, for its memory
  UnfinishedBlock* last_output_ = nullptr;
  uint32_t last_block_ = 0;

  size_t stride_ = 0;
  Cells front_;  // from each vertex of the front to each other
  Cells rows_;   // the kernel's scratch, and the number of each arc

  std::vector<Remainder> remainders_;
  std::vector<Position> stacked_positions_;
  Cells stack_;
  size_t stacked_cells_ = 0;
};

}  // namespace

void customize(Editor& editor, const BlockSink& finished) { Customization(editor, finished).run(); }

void customize_and_save(Stored& stored, const StoredGraph& graph) {
  Editor editor(stored, graph);
  ArcWriter writer(stored, editor.is_directed(), false);
  customize(editor, [&](uint32_t block, const ArcCosts& costs, const ArcVias& vias) {
    writer.write_costs(block, costs);
    writer.write_vias(block, costs, vias);
  });
  writer.finish();
  seal_costs(stored, graph);
}

}  // namespace roadnet::hierarchy
