#include "layout/replay.h"

#include <list>

namespace roadnet::layout {
namespace {

class LruBuffer {
 public:
  LruBuffer(size_t pages, size_t capacity) : capacity_(capacity), entries_(pages, recent_.end()) {}

  void touch(uint32_t page) {
    if (entries_[page] != recent_.end()) return recent_.splice(recent_.begin(), recent_, entries_[page]);
    ++misses;
    entries_[page] = recent_.insert(recent_.begin(), page);
    if (recent_.size() <= capacity_) return;
    entries_[recent_.back()] = recent_.end();
    recent_.pop_back();
  }

  uint64_t misses = 0;

 private:
  size_t capacity_;
  std::list<uint32_t> recent_;
  std::vector<std::list<uint32_t>::iterator> entries_;
};

}  // namespace

double mean_page_misses(const LocalGraph& graph, std::span<const uint32_t> pages, const Replay& replay) {
  if (pages.empty()) return 0;
  std::vector<std::pair<uint64_t, Vertex>> lots;
  lots.reserve(graph.size());
  for (Vertex vertex = 0; vertex < graph.size(); ++vertex)
    lots.emplace_back(scramble(~graph.ids[vertex]), vertex);
  interruptible_sort(lots);
  lots.resize(std::min<size_t>(lots.size(), replay.sources));

  const LocalArcs arcs(graph);
  const size_t page_count = std::ranges::max(pages) + size_t{1};
  Frontier frontier(graph.size());
  uint64_t misses = 0;
  for (size_t done = 0; done < lots.size(); ++done) {
    report_progress("searching", done, lots.size());
    LruBuffer buffer(page_count, replay.buffer_pages);
    frontier.clear();
    frontier.reach(lots[done].second, 0);
    for (Vertex vertex = frontier.settle_next(); vertex != kNoVertex;
         vertex = frontier.settle_next(replay.max_cost)) {
      for (const LocalArcs::Arc& arc : arcs.of(vertex)) {
        if (replay.reads_arriving_rows || graph.edges[arc.edge].source == vertex)
          buffer.touch(pages[arc.edge]);
        frontier.reach(arc.other, frontier.distance(vertex) + arc.costs[0]);
      }
    }
    misses += buffer.misses;
  }
  return static_cast<double>(misses) / static_cast<double>(lots.size());
}

double cross_page_share(const LocalGraph& graph, std::span<const uint32_t> pages) {
  std::vector<uint32_t> starts(graph.size(), UINT32_MAX);
  for (const Vertex LocalEdge::*end : {&LocalEdge::source, &LocalEdge::target}) {
    for (size_t row = 0; row < pages.size(); ++row) {
      if (starts[graph.edges[row].*end] == UINT32_MAX) starts[graph.edges[row].*end] = pages[row];
    }
  }
  size_t crossing = 0;
  for (size_t row = 0; row < pages.size(); ++row)
    crossing += starts[graph.edges[row].target] != pages[row] ? 1 : 0;
  return static_cast<double>(crossing) / static_cast<double>(std::max<size_t>(pages.size(), 1));
}

}  // namespace roadnet::layout
