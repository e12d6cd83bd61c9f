// The layouts that put the vertices in an order and cut it into pages.
#include <cmath>
#include <deque>

#include "layout/link_graph.h"

namespace roadnet::layout {
namespace {

// By ids, so that it does not depend on how the rows lay before.
std::vector<Vertex> shuffled(const LocalGraph& graph) {
  std::vector<std::pair<uint64_t, Vertex>> lots(graph.size());
  for (Vertex vertex = 0; vertex < lots.size(); ++vertex)
    lots[vertex] = {scramble(graph.ids[vertex]), vertex};
  interruptible_sort(lots);
  std::vector<Vertex> order(lots.size());
  std::ranges::transform(lots, order.begin(), [](const auto& lot) { return lot.second; });
  return order;
}

struct Placed {
  Point at;
  Vertex vertex;
};

// The pages swept since the last stop.
struct Strip {
  double west = kInfinity;
  double east = -kInfinity;
  double south = kInfinity;
  double north = -kInfinity;
  size_t pages = 0;

  Strip with_page(std::span<const Placed> page) const {
    Strip wider = *this;
    for (const Placed& one : page) {
      wider = {std::min(wider.west, one.at.x), std::max(wider.east, one.at.x),
               std::min(wider.south, one.at.y), std::max(wider.north, one.at.y), pages + 1};
    }
    return wider;
  }
  // How far from square its pages would be, once sorted by y.
  double imbalance() const { return std::abs((north - south) / static_cast<double>(pages) - (east - west)); }
};

// TopoC. A link is a direction in which a row can be travelled, so a two-way road is a cycle of two. Vertices
// that no link enters go to the front, those that no link leaves go to the back, and when there are neither,
// one is taken out to break its cycles.
//
// The paper takes that one at random. On two-way roads nearly every vertex goes that way, and the order would
// be random too. So it is taken from beside those that went last, for a page's worth of rows at a time.
class Peeling {
 public:
  explicit Peeling(const LinkGraph& links) : links_(links), gone_(links.graph.size()) {
    const LocalGraph& graph = links.graph;
    for (const bool arriving : {false, true}) {
      Side& side = sides_.at(arriving ? 1 : 0);
      side.neighbours = Grouped<Vertex>::of(graph.size(), [&](auto&& add) {
        const auto link = [&](Vertex from, Vertex to, Cost cost) {
          if (from != to && cost < kInfinity) arriving ? add(to, from) : add(from, to);
        };
        for (const LocalEdge& edge : graph.edges) {
          link(edge.source, edge.target, edge.cost);
          link(edge.target, edge.source, edge.reverse_cost);
        }
      });
      for (Vertex vertex = 0; vertex < graph.size(); ++vertex) {
        side.left.push_back(static_cast<uint32_t>(side.neighbours[vertex].size()));
        if (side.left.back() == 0) side.exhausted.push_back(vertex);
      }
    }
    further_ = shuffled(graph);
  }

  std::vector<Vertex> run() {
    for (;;) {
      drain(sides_[1].exhausted, order_);      // roots
      drain(sides_[0].exhausted, held_back_);  // sinks
      const Vertex breaker = next_cycle_breaker();
      if (breaker == kNoVertex) break;
      remove(breaker, held_back_);
    }
    order_.insert(order_.end(), held_back_.rbegin(), held_back_.rend());
    return std::move(order_);
  }

 private:
  struct Side {
    Grouped<Vertex> neighbours;
    std::vector<uint32_t> left;
    std::vector<Vertex> exhausted;
  };

  Vertex next_cycle_breaker() {
    if (patch_bytes_ >= links_.page_bytes) {
      patch_bytes_ = 0;
      further_.insert(further_.end(), beside_.rbegin(), beside_.rend());
      beside_.clear();
    }
    for (; !beside_.empty(); beside_.pop_front()) {
      if (!gone_[beside_.front()]) return beside_.front();
    }
    for (; !further_.empty(); further_.pop_back()) {
      if (!gone_[further_.back()]) return further_.back();
    }
    return kNoVertex;
  }

  // Last in, first out, so that the order follows a chain to its end.
  void drain(std::vector<Vertex>& stack, std::vector<Vertex>& into) {
    while (!stack.empty()) {
      const Vertex vertex = stack.back();
      stack.pop_back();
      remove(vertex, into);
    }
  }

  void remove(Vertex vertex, std::vector<Vertex>& into) {
    if (gone_[vertex]) return;
    gone_[vertex] = true;
    into.push_back(vertex);
    patch_bytes_ += links_.bytes[vertex];
    check_interrupts_at(into.size());
    for (size_t side = 0; side < 2; ++side) {
      for (const Vertex other : sides_.at(side).neighbours[vertex]) {
        if (--sides_.at(1 - side).left[other] == 0) sides_.at(1 - side).exhausted.push_back(other);
        if (!gone_[other]) beside_.push_back(other);
      }
    }
  }

  const LinkGraph& links_;
  std::array<Side, 2> sides_;  // the links that leave, and those that arrive
  std::vector<bool> gone_;
  std::vector<Vertex> order_;
  std::vector<Vertex> held_back_;
  uint64_t patch_bytes_ = 0;     // of the patch, the vertices that went last
  std::deque<Vertex> beside_;    // the patch's neighbours, in the order in which it met them
  std::vector<Vertex> further_;  // where a new patch can start, the best last
};

}  // namespace

Pages pack(const LinkGraph& links, std::span<const Vertex> order, uint64_t capacity) {
  Pages pages;
  uint64_t load = 0;
  for (const Vertex vertex : order) {
    if (load > 0 && links.bytes[vertex] > 0 && load + links.bytes[vertex] > capacity) {
      pages.end_list();
      load = 0;
    }
    load += links.bytes[vertex];
    pages.values.push_back(vertex);
  }
  pages.end_list();
  return pages;
}

double cut_share(const LinkGraph& links, const Pages& pages) {
  const std::vector<uint32_t> page_of = inverted(pages, links.graph.size()).values;
  const auto cut = std::ranges::count_if(
      links.graph.edges, [&](const LocalEdge& edge) { return page_of[edge.source] != page_of[edge.target]; });
  return static_cast<double>(cut) / static_cast<double>(std::max<size_t>(links.graph.edges.size(), 1));
}

Pages random_pages(const LinkGraph& links) { return pack(links, shuffled(links.graph), links.page_bytes); }

Pages topological_pages(const LinkGraph& links) {
  return pack(links, Peeling(links).run(), links.page_bytes);
}

Pages spatial_pages(const LinkGraph& links, uint64_t capacity) {
  std::vector<Placed> placed(links.graph.size());
  for (Vertex vertex = 0; vertex < placed.size(); ++vertex)
    placed[vertex] = {links.positions[vertex], vertex};
  interruptible_sort(placed, [](const Placed& a, const Placed& b) {
    return std::tie(a.at.x, a.at.y) < std::tie(b.at.x, b.at.y);
  });
  std::vector<Vertex> order(placed.size());
  std::ranges::transform(placed, order.begin(), &Placed::vertex);
  const Pages swept = pack(links, order, capacity);

  // Strips run up and down in turn, so that the page which two of them share is compact too.
  size_t strip_start = 0;
  bool upwards = true;
  const auto stop_at = [&](size_t end) {
    std::span<Placed> strip(placed.data() + std::exchange(strip_start, end), placed.data() + end);
    interruptible_sort(
        strip, [&](const Placed& a, const Placed& b) { return upwards ? a.at.y < b.at.y : b.at.y < a.at.y; });
    upwards = !upwards;
  };
  Strip strip;
  for (size_t number = 0; number < swept.size(); ++number) {
    const auto page = std::span(placed).subspan(swept.first[number], swept[number].size());
    const Strip wider = strip.with_page(page);
    const bool stops = strip.pages > 0 && wider.imbalance() > strip.imbalance();
    if (stops) stop_at(swept.first[number]);
    strip = stops ? Strip().with_page(page) : wider;
  }
  stop_at(placed.size());
  std::ranges::transform(placed, order.begin(), &Placed::vertex);
  return pack(links, order, capacity);
}

}  // namespace roadnet::layout
