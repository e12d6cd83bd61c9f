// Vertices are eliminated in dissection order. A vertex's borders are its later neighbours and its children's
// borders, and its parent is the first of them. It absorbs a child whose borders are nearly the same, which
// gives nodes of several rows. At the end the nodes and vertices are numbered in postorder.
#include "partition/separator_tree.h"

#include "base/monitor.h"
#include "graph/grouped.h"

namespace roadnet {
namespace {

using Rank = uint32_t;  // a vertex's number in the dissection order
constexpr Rank kNone = UINT32_MAX;

// Road networks need about 4 shortcuts an edge and grids about 20; far more means that there are no
// separators.
uint64_t arc_limit(const Adjacency& graph) { return 30 * uint64_t{graph.neighbours.size()} + 2'000'000; }

// A node while it grows, filed under its highest vertex so far.
struct Draft {
  Rank below = kNone;  // the node's next lower vertex
  Rank first_child = kNone;
  Rank next_sibling = kNone;
  uint32_t rows = 1;
  std::vector<Rank> borders;
};

class Elimination {
 public:
  Elimination(const Adjacency& graph, const std::vector<Vertex>& order)
      : graph_(graph),
        order_(order),
        ranks_(order.size()),
        drafts_(order.size()),
        seen_from_(order.size(), kNone) {
    for (Rank rank = 0; rank < order.size(); ++rank) ranks_[order[rank]] = rank;
  }

  bool eliminate_all() {
    uint64_t arcs = 0;
    for (Rank rank = 0; rank < drafts_.size(); ++rank) {
      if (rank % 256 == 0) report_progress("contracting", rank, drafts_.size());
      Draft& node = drafts_[rank];
      gather_borders(rank);
      arcs += node.borders.size();
      if (node.borders.size() + kMaxRows > kMaxWidth || arcs > arc_limit(graph_)) return false;
      absorb_child(node);
      Rank& siblings = node.borders.empty() ? first_root_ : drafts_[node.borders.front()].first_child;
      node.next_sibling = std::exchange(siblings, rank);
    }
    return true;
  }

  SeparatorTree finish() {
    SeparatorTree tree;
    const std::vector<Rank> postorder = nodes_in_postorder();
    std::vector<Vertex> numbers(order_.size());
    std::vector<uint32_t> node_of(order_.size());
    tree.order.resize(order_.size());
    tree.nodes.reserve(postorder.size());
    Vertex next = 0;
    for (const Rank top : postorder) {
      check_interrupts_at(tree.nodes.size());
      Vertex vertex = next + drafts_[top].rows;
      for (Rank rank = top; rank != kNone; rank = drafts_[rank].below) {
        numbers[rank] = --vertex;
        node_of[rank] = static_cast<uint32_t>(tree.nodes.size());
        tree.order[vertex] = order_[rank];
      }
      tree.nodes.push_back({SeparatorTree::kNoParent, next, drafts_[top].rows, 0, 0});
      next += drafts_[top].rows;
    }
    assert(next == order_.size());  // each vertex is in one node
    for (size_t i = 0; i < postorder.size(); ++i) {
      check_interrupts_at(i);
      const std::vector<Rank>& borders = drafts_[postorder[i]].borders;
      SeparatorTree::Node& node = tree.nodes[i];
      if (!borders.empty()) node.parent = node_of[borders.front()];
      assert(node.parent > i);
      node.first_border = tree.borders.size();
      node.border_count = static_cast<uint32_t>(borders.size());
      for (const Rank border : borders) tree.borders.push_back(numbers[border]);
    }
    return tree;
  }

 private:
  void gather_borders(Rank rank) {
    gathered_.clear();
    const auto add = [&](Rank other) {
      if (other > rank && std::exchange(seen_from_[other], rank) != rank) gathered_.push_back(other);
    };
    for (Rank child = drafts_[rank].first_child; child != kNone; child = drafts_[child].next_sibling) {
      std::ranges::for_each(drafts_[child].borders, add);
    }
    for (const Vertex other : graph_.around(order_[rank])) add(ranks_[other]);
    if (!std::ranges::is_sorted(gathered_)) std::ranges::sort(gathered_);
    drafts_[rank].borders = gathered_;
  }

  // Fewer, fuller nodes are smaller and quicker to walk, even if they hold a few arcs that no path can use.
  void absorb_child(Draft& node) {
    Rank* best = nullptr;
    size_t least_waste = std::max<size_t>(4, node.borders.size() / 2) + 1;
    for (Rank* link = &node.first_child; *link != kNone; link = &drafts_[*link].next_sibling) {
      const Draft& child = drafts_[*link];
      const size_t waste = child.rows * (node.borders.size() + 1 - child.borders.size());
      if (child.rows == kMaxRows || waste >= least_waste) continue;
      least_waste = waste;
      best = link;
    }
    if (best == nullptr) return;
    node.below = *best;
    Draft& child = drafts_[node.below];
    node.rows += child.rows;
    assert(node.rows <= kMaxRows);
    *best = child.next_sibling;
    Rank* end = &node.first_child;
    while (*end != kNone) end = &drafts_[*end].next_sibling;
    *end = child.first_child;
    child.borders = std::vector<Rank>();
  }

  std::vector<Rank> nodes_in_postorder() const {
    std::vector<Rank> visited;
    std::vector<Rank> waiting;
    const auto queue_siblings = [&](Rank first) {
      for (Rank node = first; node != kNone; node = drafts_[node].next_sibling) waiting.push_back(node);
    };
    queue_siblings(first_root_);
    while (!waiting.empty()) {
      check_interrupts_at(visited.size());
      visited.push_back(waiting.back());
      waiting.pop_back();
      queue_siblings(drafts_[visited.back()].first_child);
    }
    std::ranges::reverse(visited);
    return visited;
  }

  const Adjacency& graph_;
  const std::vector<Vertex>& order_;
  std::vector<Rank> ranks_;
  std::vector<Draft> drafts_;
  std::vector<Rank> seen_from_;
  std::vector<Rank> gathered_;
  Rank first_root_ = kNone;
};

}  // namespace

std::optional<SeparatorTree> build_separator_tree(const Adjacency& graph, unsigned workers) {
  const auto order = dissection_order(graph, workers);
  return order ? separator_tree_in_order(graph, *order) : std::nullopt;
}

std::optional<SeparatorTree> separator_tree_in_order(const Adjacency& graph,
                                                     const std::vector<Vertex>& order) {
  Elimination elimination(graph, order);
  if (!elimination.eliminate_all()) return std::nullopt;
  return elimination.finish();
}

void direct_borders(SeparatorTree& tree, std::span<const EdgeEnds> arcs) {
  const auto higher_ends = [&](bool up) {
    return Grouped<Vertex>::of(tree.order.size(), [&](auto&& add) {
      for (const auto [tail, head] : arcs) {
        if (up ? tail < head : head < tail) add(std::min(tail, head), std::max(tail, head));
      }
    });
  };
  const std::array higher{higher_ends(true), higher_ends(false)};
  std::array<std::vector<Vertex>, 2> all;
  std::array<std::vector<Vertex>, 2> own;
  std::vector<uint32_t> open;  // the nodes whose parent is yet to come
  for (uint32_t number = 0; number < tree.nodes.size(); ++number) {
    check_interrupts_at(number);
    SeparatorTree::Node& node = tree.nodes[number];
    const Vertex end = node.first_vertex + node.rows;
    size_t first_child = open.size();
    while (first_child > 0 && tree.nodes[open[first_child - 1]].parent == number) --first_child;
    for (size_t side = 0; side < 2; ++side) {
      const Vertex* neighbours = higher[side].values.data();
      own[side].assign(neighbours + higher[side].first[node.first_vertex],
                       neighbours + higher[side].first[end]);
      for (const uint32_t child : std::span(open).subspan(first_child)) {
        const Vertex* below = all[side].data() + tree.nodes[child].first_border;
        own[side].insert(own[side].end(), below, below + tree.nodes[child].border_count);
      }
      std::erase_if(own[side], [&](Vertex vertex) { return vertex < end; });
      sort_without_repeats(own[side]);
    }
    // The lowest leave the lists again soonest.
    const size_t shorter = own[0].size() < own[1].size() ? 0 : 1;
    std::vector<Vertex> spare;
    std::ranges::set_difference(own[1 - shorter], own[shorter], std::back_inserter(spare));
    spare.resize(own[1 - shorter].size() - own[shorter].size());
    own[shorter].insert(own[shorter].end(), spare.begin(), spare.end());
    std::ranges::sort(own[shorter]);

    node.first_border = all[0].size();
    node.border_count = static_cast<uint32_t>(own[0].size());
    for (size_t side = 0; side < 2; ++side)
      all[side].insert(all[side].end(), own[side].begin(), own[side].end());
    open.resize(first_child);
    open.push_back(number);
  }
  tree.borders = std::move(all[0]);
  tree.borders_down = std::move(all[1]);
}

}  // namespace roadnet
