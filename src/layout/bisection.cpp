// The three stages of two-way partitioning. Contracting joins the nodes with the best ratio of ties to sizes,
// in pairs and again and again. Swapping runs Fiduccia and Mattheyses's method from several starts on what is
// left. Restoring undoes the contractions, and swaps once more after each.
#include <queue>

#include "layout/cut_graph.h"

namespace roadnet::layout {
namespace {

constexpr Vertex kCondensedNodes = 24;
constexpr Vertex kStarts = 4;
constexpr int kMostRuns = 4;

using Sides = std::vector<uint8_t>;
using Limits = std::array<uint64_t, 2>;

Grouped<Vertex> pair_up(const CutGraph& graph, uint64_t largest) {
  Grouped<Vertex> pairs;
  std::vector<uint8_t> taken(graph.size());
  for (Vertex node = 0; node < graph.size(); ++node) {
    if (std::exchange(taken[node], 1) != 0) continue;
    pairs.values.push_back(node);
    // Islands and the arms of a hub have no free neighbour. Such a node pairs with the next one, if that has
    // none either.
    const Vertex next = node + 1;
    const auto is_free = [&](const CutGraph::Tie& tie) { return taken[tie.other] == 0; };
    Vertex best = kNoVertex;
    double best_ratio = 0;
    for (const CutGraph::Tie& tie : graph.ties[node]) {
      const double ratio = static_cast<double>(tie.weight) / static_cast<double>(graph.sizes[tie.other] + 32);
      if (!is_free(tie) || ratio <= best_ratio || graph.sizes[node] + graph.sizes[tie.other] > largest)
        continue;
      best = tie.other;
      best_ratio = ratio;
    }
    if (best == kNoVertex && next < graph.size() && taken[next] == 0 &&
        graph.sizes[node] + graph.sizes[next] <= largest && graph.ties[node].size() <= 1 &&
        std::ranges::equal(graph.ties[node], graph.ties[next], {}, &CutGraph::Tie::other,
                           &CutGraph::Tie::other)) {
      best = next;
    }
    if (best != kNoVertex) {
      taken[best] = 1;
      pairs.values.push_back(best);
    }
    pairs.end_list();
  }
  return pairs;
}

class Swapping {
 public:
  // Lower is better: the bytes beyond the limits, then the weight of the cut.
  using Price = std::pair<uint64_t, int64_t>;

  Swapping(const CutGraph& graph, Limits limits, Sides& sides)
      : graph_(graph), limits_(limits), sides_(sides), gains_(graph.size()) {
    for (Vertex node = 0; node < graph.size(); ++node) {
      loads_.at(sides[node]) += graph.sizes[node];
      for (const CutGraph::Tie& tie : graph.ties[node]) {
        gains_[node] += sides[tie.other] != sides[node] ? tie.weight : -tie.weight;
        cut_ += sides[tie.other] > sides[node] ? tie.weight : 0;
      }
    }
  }

  Price improve() {
    for (int i = 0; i < kMostRuns && run(); ++i) {
    }
    return price();
  }

 private:
  using Candidate = std::pair<int64_t, Vertex>;

  uint64_t excess(size_t side) const { return loads_.at(side) - std::min(loads_.at(side), limits_.at(side)); }
  Price price() const { return {excess(0) + excess(1), cut_}; }

  void move(Vertex node) {
    loads_.at(sides_[node]) -= graph_.sizes[node];
    loads_.at(sides_[node] ^= 1) += graph_.sizes[node];
    cut_ -= gains_[node];
    gains_[node] = -gains_[node];
    for (const CutGraph::Tie& tie : graph_.ties[node])
      gains_[tie.other] += sides_[tie.other] == sides_[node] ? -2 * tie.weight : 2 * tie.weight;
  }

  // A side may run over for a while, and must then give nodes back. Each node moves once, and the best state
  // is kept.
  bool run() {
    std::array<std::priority_queue<Candidate>, 2> queues;
    for (Vertex node = 0; node < graph_.size(); ++node) {
      check_interrupts_at(node);
      const auto crosses = [&](const CutGraph::Tie& tie) { return sides_[tie.other] != sides_[node]; };
      if (excess(sides_[node]) > 0 || std::ranges::any_of(graph_.ties[node], crosses))
        queues.at(sides_[node]).emplace(gains_[node], node);
    }
    std::vector<uint8_t> locked(graph_.size());
    std::vector<Vertex> moved;
    Price best = price();
    size_t kept = 0;
    const size_t patience = std::clamp<size_t>(graph_.size() / 8, 8, 100);
    while (moved.size() - kept < patience) {
      for (auto& queue : queues) {
        while (!queue.empty() &&
               (locked[queue.top().second] != 0 || gains_[queue.top().second] != queue.top().first))
          queue.pop();
      }
      const bool second_is_better =
          queues[0].empty() || (!queues[1].empty() && queues[1].top() > queues[0].top());
      auto& queue = queues.at(excess(0) != excess(1) ? excess(1) > excess(0) : second_is_better);
      if (queue.empty()) break;
      const Vertex node = moved.emplace_back(queue.top().second);
      check_interrupts_at(moved.size());
      locked[node] = 1;
      move(node);
      for (const CutGraph::Tie& tie : graph_.ties[node]) {
        if (locked[tie.other] == 0) queues.at(sides_[tie.other]).emplace(gains_[tie.other], tie.other);
      }
      if (price() >= best) continue;
      best = price();
      kept = moved.size();
    }
    for (; moved.size() > kept; moved.pop_back()) move(moved.back());
    return kept > 0;
  }

  const CutGraph& graph_;
  Limits limits_;
  Sides& sides_;
  std::vector<int64_t> gains_;  // of moving each node to the other side
  std::array<uint64_t, 2> loads_{};
  int64_t cut_ = 0;
};

// Each start is one node against the rest, which the first run grows into a side.
Sides cut_condensed(const CutGraph& graph, Limits limits) {
  Sides best;
  Swapping::Price least;
  for (Vertex start = 0; start < kStarts; ++start) {
    Sides sides(graph.size());
    sides[scramble(start + graph.size()) % graph.size()] = 1;
    const Swapping::Price price = Swapping(graph, limits, sides).improve();
    if (start > 0 && price >= least) continue;
    least = price;
    best = std::move(sides);
  }
  return best;
}

}  // namespace

std::vector<uint8_t> bisect(const CutGraph& graph, Limits limits) {
  if (graph.size() <= kCondensedNodes) return cut_condensed(graph, limits);
  const Grouped<Vertex> pairs = pair_up(graph, (limits[0] + limits[1]) / 10);
  if (pairs.size() * 20 > graph.size() * size_t{19}) return cut_condensed(graph, limits);
  const CutGraph smaller = graph.contracted(pairs);
  // Large nodes could meet tight limits only by a bad cut, so that is left to the finer levels.
  const uint64_t slack = (limits[0] + limits[1]) / smaller.size();
  const Sides condensed = bisect(smaller, {limits[0] + slack / 2, limits[1] + slack / 2});
  Sides sides(graph.size());
  for (Vertex pair = 0; pair < pairs.size(); ++pair) {
    for (const Vertex node : pairs[pair]) sides[node] = condensed[pair];
  }
  Swapping(graph, limits, sides).improve();
  return sides;
}

}  // namespace roadnet::layout
