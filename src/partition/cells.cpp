// The largest subtrees that fit are the seeds. The separators above them, and the many tiny subtrees that
// hang off those, then join the neighbour that they share most edges with.
#include "partition/cells.h"

#include <boost/pending/disjoint_sets.hpp>
#include <map>

#include "graph/grouped.h"

namespace roadnet {
namespace {

constexpr uint32_t kNone = UINT32_MAX;

// For each vertex, the root of the largest subtree round it that fits; kNone for the separators above.
std::vector<uint32_t> fitting_subtrees(const SeparatorTree& tree, uint64_t limit) {
  std::vector<uint64_t> sizes(tree.nodes.size());
  for (uint32_t number = 0; number < sizes.size(); ++number) {
    sizes[number] += tree.nodes[number].rows;
    if (tree.nodes[number].parent != SeparatorTree::kNoParent)
      sizes[tree.nodes[number].parent] += sizes[number];
  }
  std::vector<uint32_t> roots(tree.nodes.size(), kNone);
  std::vector<uint32_t> subtrees(tree.order.size());
  for (auto number = static_cast<uint32_t>(roots.size()); number-- > 0;) {
    check_interrupts_at(number);
    const SeparatorTree::Node& node = tree.nodes[number];
    if (node.parent != SeparatorTree::kNoParent) roots[number] = roots[node.parent];
    if (roots[number] == kNone && sizes[number] <= limit) roots[number] = number;
    for (uint32_t row = 0; row < node.rows; ++row)
      subtrees[tree.order[node.first_vertex + row]] = roots[number];
  }
  return subtrees;
}

class Merger {
 public:
  Merger(const LocalGraph& graph, const Cells& finer, uint64_t limit)
      : finer_(finer),
        limit_(limit),
        sets_(finer.count),
        sizes_(finer.count),
        shared_(finer.count),
        nearest_(finer.count, kNone) {
    for (const uint32_t cell : finer.of) ++sizes_[cell];
    for (const LocalEdge& edge : graph.edges)
      links_.push_back({finer.of[edge.source], finer.of[edge.target]});
  }

  // A finer cell goes with the subtree that holds most of it.
  void seed(const std::vector<uint32_t>& subtrees, size_t node_count) {
    std::vector<std::pair<uint32_t, uint32_t>> votes(finer_.count);
    for (Vertex vertex = 0; vertex < subtrees.size(); ++vertex) {
      auto& [leader, lead] = votes[finer_.of[vertex]];
      if (lead == 0) leader = subtrees[vertex];
      lead += leader == subtrees[vertex] ? 1 : -1;
    }
    std::vector<uint32_t> first_cells(node_count, kNone);
    for (uint32_t cell = 0; cell < finer_.count; ++cell) {
      check_interrupts_at(cell);
      if (votes[cell].first == kNone) continue;
      uint32_t& first = first_cells[votes[cell].first];
      first = first == kNone ? cell : unite(first, cell);
    }
  }

  bool join_neighbours() {
    for (EdgeEnds& link : links_) link = {root(link.source), root(link.target)};
    std::erase_if(links_, [](EdgeEnds link) { return link.source == link.target; });
    const auto neighbours = Grouped<uint32_t>::of(finer_.count, [&](auto&& add) {
      for (const EdgeEnds link : links_) {
        add(link.source, link.target);
        add(link.target, link.source);
      }
    });
    std::vector<std::pair<uint64_t, uint32_t>> by_size;
    for (uint32_t cell = 0; cell < finer_.count; ++cell) {
      if (!neighbours[cell].empty()) by_size.emplace_back(sizes_[cell], cell);
    }
    interruptible_sort(by_size);
    bool joined = false;
    for (const auto& [size, cell] : by_size) {
      check_interrupts();
      // A cell that has grown in this pass waits for the next, which will know its new neighbours.
      if (root(cell) != cell || sizes_[cell] != size) continue;
      const uint32_t partner = best_partner(cell, neighbours[cell]);
      if (partner != kNone) unite(partner, cell);
      joined |= partner != kNone;
    }
    return joined;
  }

  // Islands, and the arms of a hub, have no neighbour with room; those round the same neighbour share cells.
  void pack_leftovers() {
    std::map<uint32_t, uint32_t> open;
    for (uint32_t cell = 0; cell < finer_.count; ++cell) {
      check_interrupts_at(cell);
      if (root(cell) != cell || sizes_[cell] > limit_ / 4) continue;
      const auto [bin, is_new] =
          open.try_emplace(nearest_[cell] == kNone ? kNone : root(nearest_[cell]), cell);
      if (is_new || root(bin->second) == cell) continue;
      bin->second = sizes_[root(bin->second)] + sizes_[cell] <= limit_ ? unite(bin->second, cell) : cell;
    }
  }

  Cells numbered(const std::vector<Vertex>& order) {
    Cells cells{std::vector<uint32_t>(order.size()), 0};
    std::vector<uint32_t> numbers(finer_.count, kNone);
    for (const Vertex vertex : order) {
      uint32_t& number = numbers[root(finer_.of[vertex])];
      if (number == kNone) number = cells.count++;
      cells.of[vertex] = number;
    }
    return cells;
  }

 private:
  uint32_t root(uint32_t cell) { return static_cast<uint32_t>(sets_.find_set(cell)); }

  uint32_t unite(uint32_t a, uint32_t b) {
    const uint64_t size = sizes_[root(a)] + sizes_[root(b)];
    sets_.union_set(a, b);
    sizes_[root(a)] = size;
    return root(a);
  }

  uint32_t best_partner(uint32_t cell, std::span<const uint32_t> neighbours) {
    for (const uint32_t other : neighbours) ++shared_[root(other)];
    const auto merit = [&](uint32_t other) { return std::pair(shared_[other], sizes_[other]); };
    uint32_t best = kNone;
    nearest_[cell] = root(neighbours.front());
    for (const uint32_t neighbour : neighbours) {
      const uint32_t other = root(neighbour);
      if (sizes_[other] + sizes_[cell] <= limit_ && (best == kNone || merit(other) > merit(best)))
        best = other;
    }
    for (const uint32_t other : neighbours) shared_[root(other)] = 0;
    return best;
  }

  const Cells& finer_;
  uint64_t limit_;
  boost::disjoint_sets_with_storage<> sets_;
  std::vector<uint64_t> sizes_;  // of roots
  std::vector<uint32_t> shared_;
  std::vector<uint32_t> nearest_;
  std::vector<EdgeEnds> links_;
};

}  // namespace

Cells Cells::singletons(Vertex vertices) {
  Cells cells{std::vector<uint32_t>(vertices), vertices};
  std::iota(cells.of.begin(), cells.of.end(), 0);
  return cells;
}

Cells cut_cells(const SeparatorTree& tree, const LocalGraph& graph, const Cells& finer, uint64_t limit) {
  Merger merger(graph, finer, limit);
  merger.seed(fitting_subtrees(tree, limit - limit / 10), tree.nodes.size());
  while (merger.join_neighbours()) {
  }
  merger.pack_leftovers();
  return merger.numbered(tree.order);
}

}  // namespace roadnet
