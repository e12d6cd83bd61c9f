// TWPC: cuts in two until each part fits a page. A part is given its number of pages, and every cut leaves
// its halves a share of the spare room, so that the last cuts can still choose and the pages end up nearly
// full.
#include <cmath>

#include "layout/cut_graph.h"

namespace roadnet::layout {
namespace {

constexpr double kPlannedFill = 0.94;

struct Part {
  CutGraph graph;
  std::vector<Vertex> vertices;
  uint64_t pages;
};

Part side_of(const Part& part, const std::vector<uint8_t>& sides, uint8_t side, uint64_t pages) {
  Grouped<Vertex> nodes;
  std::vector<Vertex> vertices;
  for (Vertex node = 0; node < sides.size(); ++node) {
    if (sides[node] != side) continue;
    nodes.values.push_back(node);
    nodes.end_list();
    vertices.push_back(part.vertices[node]);
  }
  return {part.graph.contracted(nodes), std::move(vertices), pages};
}

}  // namespace

Pages two_way_pages(const LinkGraph& links, bool by_weight) {
  const auto capacity = static_cast<double>(links.page_bytes);
  Pages pages;
  double room = -1;  // on the last page
  std::vector<Part> waiting;
  waiting.push_back({CutGraph::of(links, by_weight), std::vector<Vertex>(links.graph.size()), 0});
  std::iota(waiting[0].vertices.begin(), waiting[0].vertices.end(), 0);
  // The rows of a hub fill pages of their own anyway, and would upset every balance.
  for (uint64_t& size : waiting[0].graph.sizes) size = std::min(size, links.page_bytes);

  while (!waiting.empty()) {
    report_progress("partitioning", pages.values.size(), links.graph.size());
    const Part part = std::move(waiting.back());
    waiting.pop_back();
    const auto total = static_cast<double>(std::reduce(part.graph.sizes.begin(), part.graph.sizes.end()));
    if (total <= capacity) {
      // Cuts round a hub come out uneven, and leave small parts that can share a page.
      if (total <= room) {
        pages.first.pop_back();
      } else {
        room = capacity;
      }
      room -= total;
      pages.values.insert(pages.values.end(), part.vertices.begin(), part.vertices.end());
      pages.end_list();
      continue;
    }
    const uint64_t count = total <= static_cast<double>(part.pages) * capacity
                               ? part.pages
                               : static_cast<uint64_t>(std::ceil(total / capacity / kPlannedFill));
    const std::array<uint64_t, 2> counts{count - count / 2, count / 2};
    const auto limit = [&](uint64_t own) {
      const double fair = total * static_cast<double>(own) / static_cast<double>(count);
      return static_cast<uint64_t>(std::lerp(fair, static_cast<double>(own) * capacity,
                                             1 / (1 + std::log2(static_cast<double>(own)))));
    };
    std::vector<uint8_t> sides = bisect(part.graph, {limit(counts[0]), limit(counts[1])});
    if (std::ranges::count(sides, sides[0]) == std::ssize(sides)) sides[0] ^= 1;
    for (const uint8_t side : {1, 0}) waiting.push_back(side_of(part, sides, side, counts.at(side)));
  }
  return pages;
}

}  // namespace roadnet::layout
