// Vertices are eliminated in dissection order. A vertex's borders are its later neighbours and its children's
// borders, and its parent is the first of them. It absorbs a child whose borders are nearly the same, which
// gives nodes of several rows. At the end the nodes and vertices are numbered in postorder.
//
// Only the number of borders is kept for each vertex. Those of the nodes are listed afterwards.
#include "partition/separator_tree.h"

#include "base/large_vector.h"
#include "base/monitor.h"

namespace roadnet {
namespace {

using Rank = uint32_t;  // a vertex's number in the dissection order
constexpr Rank kNoRank = UINT32_MAX;

// Road networks need about 4 shortcuts an edge and grids about 20; far more means that there are no
// separators.
uint64_t arc_limit(const Adjacency& graph) { return 30 * uint64_t{graph.neighbours.size()} + 2'000'000; }

// A node while it grows, filed under its highest vertex so far.
struct Draft {
  Rank parent = kNoRank;
  Rank below = kNoRank;  // the node's next lower vertex
  Rank first_child = kNoRank;
  Rank next_sibling = kNoRank;
  uint16_t borders = 0;  // these two are in rows
  uint8_t rows = 1;
  uint8_t vertices = 1;
};

class TreeBuilder {
 public:
  TreeBuilder(const Adjacency& graph, const std::vector<Vertex>& order, std::span<const uint8_t> sizes)
      : graph_(graph), order_(order), sizes_(sizes), ranks_(order.size()), drafts_(order.size()) {
    for (Rank rank = 0; rank < order.size(); ++rank) ranks_[order[rank]] = rank;
    for (Rank rank = 0; !sizes.empty() && rank < order.size(); ++rank)
      drafts_[rank].rows = sizes[order[rank]];
  }

  bool eliminate_all() {
    find_parents();
    if (!count_borders()) return false;
    for (Rank rank = 0; rank < drafts_.size(); ++rank) {
      check_interrupts_at(rank);
      absorb_child(drafts_[rank]);
    }
    return true;
  }

  SeparatorTree finish() {
    SeparatorTree tree;
    const std::vector<Rank> postorder = nodes_in_postorder();
    std::vector<uint32_t>& node_of = ranks_;
    tree.order.resize(order_.size());
    tree.nodes.reserve(postorder.size());
    Vertex next = 0;
    for (const Rank top : postorder) {
      check_interrupts_at(tree.nodes.size());
      Vertex vertex = next + drafts_[top].vertices;
      for (Rank rank = top; rank != kNoRank; rank = drafts_[rank].below) {
        node_of[rank] = static_cast<uint32_t>(tree.nodes.size());
        tree.order[--vertex] = order_[rank];
      }
      tree.nodes.push_back({SeparatorTree::kNoParent, next, drafts_[top].vertices, 0, 0});
      next += drafts_[top].vertices;
    }
    assert(next == order_.size());  // each vertex is in one node
    for (size_t i = 0; i < postorder.size(); ++i) {
      if (const Rank parent = drafts_[postorder[i]].parent; parent != kNoRank)
        tree.nodes[i].parent = node_of[parent];
      assert(tree.nodes[i].parent > i);
    }
    return tree;
  }

 private:
  // Liu's method: a vertex becomes the parent of the root of each tree that it touches.
  void find_parents() {
    std::vector<Rank> ancestors(drafts_.size(), kNoRank);
    for (Rank rank = 0; rank < drafts_.size(); ++rank) {
      if (rank % 4096 == 0) report_progress("contracting", rank, 2 * drafts_.size());
      for (const Vertex other : graph_.around(order_[rank])) {
        for (Rank at = ranks_[other]; at < rank; at = std::exchange(ancestors[at], rank)) {
          if (ancestors[at] == kNoRank) drafts_[at].parent = rank;
        }
      }
    }
    for (Rank rank = 0; rank < drafts_.size(); ++rank) {
      Draft& node = drafts_[rank];
      node.next_sibling =
          std::exchange(node.parent == kNoRank ? first_root_ : drafts_[node.parent].first_child, rank);
    }
  }

  // In postorder, the lists of a vertex's children are the last on the stack.
  bool count_borders() {
    std::vector<Rank> seen_from(drafts_.size(), kNoRank);
    std::vector<Rank> stacked;
    std::vector<size_t> starts;
    const uint64_t most_arcs = arc_limit(graph_) * (sizes_.empty() ? 1 : 4);
    uint64_t arcs = 0;
    uint64_t done = 0;
    for (const Rank rank : nodes_in_postorder()) {
      if (++done % 256 == 0) report_progress("contracting", drafts_.size() + done, 2 * drafts_.size());
      Draft& node = drafts_[rank];
      size_t start = stacked.size();
      for (Rank child = node.first_child; child != kNoRank;
           child = drafts_[child].next_sibling, starts.pop_back())
        start = starts.back();
      for (const Vertex other : graph_.around(order_[rank])) stacked.push_back(ranks_[other]);
      size_t end = start;
      uint64_t borders = 0;
      for (size_t i = start; i < stacked.size(); ++i) {
        const Rank other = stacked[i];
        if (other <= rank || std::exchange(seen_from[other], rank) == rank) continue;
        stacked[end++] = other;
        borders += drafts_[other].rows;
      }
      stacked.resize(end);
      starts.push_back(start);
      arcs += borders * node.rows;
      if (borders + kMaxRows > kMaxWidth || arcs > most_arcs) return false;
      node.borders = static_cast<uint16_t>(borders);
    }
    return true;
  }

  // Fewer, fuller nodes are smaller and quicker to walk, even if they hold a few arcs that no path can use.
  void absorb_child(Draft& node) {
    Rank* best = nullptr;
    size_t least_waste = std::max<size_t>(4, node.borders / 2) * node.rows + 1;
    for (Rank* link = &node.first_child; *link != kNoRank; link = &drafts_[*link].next_sibling) {
      const Draft& child = drafts_[*link];
      const size_t waste = child.rows * (size_t{node.borders} + node.rows - child.borders);
      if (child.rows + node.rows > int{kMaxRows} || waste >= least_waste) continue;
      least_waste = waste;
      best = link;
    }
    if (best == nullptr) return;
    node.below = *best;
    const Draft& child = drafts_[node.below];
    node.rows += child.rows;
    node.vertices += child.vertices;
    *best = child.next_sibling;
    Rank* end = &node.first_child;
    while (*end != kNoRank) end = &drafts_[*end].next_sibling;
    *end = child.first_child;
  }

  std::vector<Rank> nodes_in_postorder() const {
    std::vector<Rank> visited;
    std::vector<Rank> waiting;
    const auto queue_siblings = [&](Rank first) {
      for (Rank node = first; node != kNoRank; node = drafts_[node].next_sibling) waiting.push_back(node);
    };
    visited.reserve(drafts_.size());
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
  std::span<const uint8_t> sizes_;
  std::vector<Rank> ranks_;
  std::vector<Draft> drafts_;
  Rank first_root_ = kNoRank;
};

}  // namespace

std::optional<SeparatorTree> build_separator_tree(const Adjacency& graph, Workers workers) {
  std::optional<SeparatorTree> tree;
  if (const auto order = dissection_order(graph, workers)) tree = nodes_in_order(graph, *order);
  if (!tree) return tree;
  std::vector<Vertex> numbers(graph.size());
  for (Vertex vertex = 0; vertex < graph.size(); ++vertex) numbers[tree->order[vertex]] = vertex;
  BorderFinder borders(*tree, false);
  for (const Vertex vertex : tree->order) {
    for (const Vertex other : graph.around(vertex)) borders.add(numbers[other]);
    borders.end_vertex();
  }
  assert(borders.fits());
  return tree;
}

std::optional<SeparatorTree> nodes_in_order(const Adjacency& graph, const std::vector<Vertex>& order,
                                            std::span<const uint8_t> sizes) {
  return_free_memory();
  TreeBuilder builder(graph, order, sizes);
  if (!builder.eliminate_all()) return std::nullopt;
  return builder.finish();
}

void BorderFinder::end_vertex() {
  const SeparatorTree::Node& node = tree_.nodes[node_];
  if (++vertex_ < node.first_vertex + node.rows) return;
  if (fits_) end_node();
  for (std::vector<Vertex>& own : own_) own.clear();
  check_interrupts_at(++node_);
}

void BorderFinder::end_node() {
  SeparatorTree::Node& node = tree_.nodes[node_];
  size_t first_child = open_.size();
  while (first_child > 0 && tree_.nodes[open_[first_child - 1]].parent == node_) --first_child;
  for (size_t side = 0; side < sides_; ++side) {
    std::vector<Vertex>& own = own_.at(side);
    for (const uint32_t child : std::span(open_).subspan(first_child))
      std::ranges::copy(tree_.borders_of(tree_.nodes[child], Direction(side)), std::back_inserter(own));
    std::erase_if(own, [&](Vertex vertex) { return vertex < vertex_; });
    sort_without_repeats(own);
  }
  if (sides_ == 2 && own_[0].size() != own_[1].size()) {
    std::vector<Vertex>& shorter = own_[0].size() < own_[1].size() ? own_[0] : own_[1];
    const std::vector<Vertex>& longer = own_[0].size() < own_[1].size() ? own_[1] : own_[0];
    spare_.clear();
    std::ranges::set_difference(longer, shorter, std::back_inserter(spare_));
    // The lowest leave the lists again soonest.
    spare_.resize(longer.size() - shorter.size());
    shorter.insert(shorter.end(), spare_.begin(), spare_.end());
    std::ranges::sort(shorter);
  }
  fits_ = node.rows + own_[0].size() <= kMaxWidth;
  node.first_border = tree_.borders.size();
  node.border_count = static_cast<uint32_t>(own_[0].size());
  tree_.borders.insert(tree_.borders.end(), own_[0].begin(), own_[0].end());
  tree_.borders_down.insert(tree_.borders_down.end(), own_[1].begin(), own_[1].end());
  open_.resize(first_child);
  open_.push_back(node_);
}

}  // namespace roadnet
