// SPC with room to spare, then swaps between pages that lessen the number of links across them.
#include "layout/cut_graph.h"

namespace roadnet::layout {
namespace {

constexpr int kRounds = 4;

class Swaps {
 public:
  explicit Swaps(const LinkGraph& links)
      : graph_(CutGraph::of(links, false)), capacity_(links.page_bytes), page_of_(graph_.size()) {
    const Pages start = spatial_pages(links, capacity_ * 9 / 10);
    members_.resize(start.size());
    loads_.resize(start.size());
    shared_.resize(start.size());
    for (uint32_t page = 0; page < start.size(); ++page) {
      for (const Vertex vertex : start[page]) enter(vertex, page);
    }
  }

  Pages run() {
    for (const bool in_pairs : {false, true}) {
      for (int round = 0; round < kRounds; ++round) {
        for (Vertex vertex = 0; vertex < graph_.size(); ++vertex) {
          if (vertex % 256 == 0) report_progress("swapping", (in_pairs ? kRounds : 0) + round, 2 * kRounds);
          improve(vertex, in_pairs);
        }
      }
    }
    Pages pages;
    for (const std::vector<Vertex>& members : members_) {
      pages.values.insert(pages.values.end(), members.begin(), members.end());
      pages.end_list();
    }
    return pages;
  }

 private:
  void enter(Vertex vertex, uint32_t page) {
    members_[page_of_[vertex] = page].push_back(vertex);
    loads_[page] += graph_.sizes[vertex];
  }
  void move(Vertex vertex, uint32_t page) {
    std::erase(members_[page_of_[vertex]], vertex);
    loads_[page_of_[vertex]] -= graph_.sizes[vertex];
    enter(vertex, page);
  }

  // The gain of moving a vertex to a page in exchange for `partner`.
  int64_t gain_of(Vertex vertex, uint32_t page, Vertex partner) const {
    int64_t gain = 0;
    for (const CutGraph::Tie& tie : graph_.ties[vertex]) {
      if (page_of_[tie.other] == page) gain += tie.other == partner ? -tie.weight : tie.weight;
      if (page_of_[tie.other] == page_of_[vertex]) gain -= tie.weight;
    }
    return gain;
  }

  void improve(Vertex vertex, bool in_pairs) {
    const uint32_t home = page_of_[vertex];
    uint32_t best = home;
    for (const CutGraph::Tie& tie : graph_.ties[vertex]) shared_[page_of_[tie.other]] += tie.weight;
    for (const CutGraph::Tie& tie : graph_.ties[vertex]) {
      const uint32_t page = page_of_[tie.other];
      if (shared_[page] > shared_[best] && (in_pairs || loads_[page] + graph_.sizes[vertex] <= capacity_))
        best = page;
    }
    const int64_t gain = shared_[best] - shared_[home];
    for (const CutGraph::Tie& tie : graph_.ties[vertex]) shared_[page_of_[tie.other]] = 0;
    if (best == home || graph_.sizes[vertex] > capacity_) return;
    if (loads_[best] + graph_.sizes[vertex] <= capacity_) return move(vertex, best);

    Vertex partner = kNoVertex;
    int64_t most = 0;
    for (const Vertex other : members_[best]) {
      if (loads_[best] + graph_.sizes[vertex] > capacity_ + graph_.sizes[other] ||
          loads_[home] + graph_.sizes[other] > capacity_ + graph_.sizes[vertex]) {
        continue;
      }
      const int64_t together = gain + gain_of(other, home, vertex);
      if (together <= most) continue;
      most = together;
      partner = other;
    }
    if (partner == kNoVertex) return;
    move(vertex, best);
    move(partner, home);
  }

  CutGraph graph_;
  uint64_t capacity_;
  std::vector<uint32_t> page_of_;
  std::vector<std::vector<Vertex>> members_;
  std::vector<uint64_t> loads_;
  std::vector<int64_t> shared_;  // by page, with the vertex in hand
};

}  // namespace

Pages hybrid_pages(const LinkGraph& links) { return Swaps(links).run(); }

}  // namespace roadnet::layout
