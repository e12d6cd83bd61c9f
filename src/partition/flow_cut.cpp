// The vertices are put in a row, from one end of the graph to the other. The first of them are sources and
// the last are sinks, and the greatest flow that passes each other vertex at most once shows the least
// separator between them. Both ends then take in more vertices, and the flow goes on from where it was. So
// the cuts get more even and larger, and the cheapest of them is kept.
//
// A search sees each vertex as an entrance and an exit, with room for one path between the two.
#include "partition/flow_cut.h"

#include <array>
#include <cmath>

#include "graph/grouped.h"

namespace roadnet {
namespace {

constexpr uint8_t kInner = 2;  // neither a source, of side 0, nor a sink
// A graph without small separators would take thousands.
constexpr size_t kMostSearches = 150;
constexpr size_t kLargestStraightened = 2000;
// Shaving off less would make the dissection deep and slow.
constexpr double kLeastShare = 0.05;
constexpr std::array kEndShares{0.1, 0.2, 0.28, 0.36, 0.44};

double price_of(double first, double second, double separator) {
  return first * second == 0 ? kInfinity : separator / std::sqrt(first * second);
}

double count_of(std::span<const uint8_t> sides, uint8_t side) {
  return static_cast<double>(std::ranges::count(sides, side));
}

class Flow {
 public:
  explicit Flow(const Adjacency& graph)
      : graph_(graph),
        ends_(graph.size(), kInner),
        towards_{std::vector(graph.size(), kNoVertex), std::vector(graph.size(), kNoVertex)} {}

  // Unless that would join the two ends.
  void add_to_end(uint8_t side, Vertex vertex) {
    assert(ends_[vertex] == kInner);
    for (const Vertex other : graph_.around(vertex)) {
      if (ends_[other] == 1 - side) return;
    }
    ends_[vertex] = side;
    rims_[side].push_back(vertex);
  }

  // False if it gives up.
  bool saturate() {
    for (std::vector<Vertex>& rim : rims_) {
      std::erase_if(rim, [&](Vertex vertex) {
        return std::ranges::none_of(graph_.around(vertex),
                                    [&](Vertex other) { return ends_[other] == kInner; });
      });
    }
    for (search(0); !arrivals_.empty(); search(0)) {
      if (++searches_ > kMostSearches) return false;
      for (const Arrival arrival : arrivals_) augment(arrival);
    }
    return true;
  }

  // Finds what that side can still reach, and where it meets the other end.
  void search(uint8_t side) {
    came_from_.assign(2 * size_t{graph_.size()}, kUnseen);
    queue_.clear();
    arrivals_.clear();
    for (const Vertex vertex : rims_[side]) queue_.push_back(exit_of(vertex));
    for (size_t i = 0; i < queue_.size(); ++i) {  // NOLINT(modernize-loop-convert): it grows
      const Gate gate = queue_[i];
      const Vertex vertex = gate / 2;
      const Vertex back = ends_[vertex] == kInner ? towards_[side][vertex] : kNoVertex;
      if (gate == entrance_of(vertex)) {
        step(side, gate, exit_of(back == kNoVertex ? vertex : back));
        continue;
      }
      if (back != kNoVertex) step(side, gate, entrance_of(vertex));
      for (const Vertex other : graph_.around(vertex)) step(side, gate, entrance_of(other));
    }
  }

  // The cut next to the side of the last search, once the flow is saturated.
  void cut(uint8_t side, std::span<uint8_t> sides) const {
    for (Vertex vertex = 0; vertex < graph_.size(); ++vertex) {
      sides[vertex] = ends_[vertex] != kInner                      ? ends_[vertex]
                      : came_from_[exit_of(vertex)] != kUnseen     ? side
                      : came_from_[entrance_of(vertex)] != kUnseen ? kSeparatorSide
                                                                   : 1 - side;
    }
  }

 private:
  using Gate = uint32_t;
  static constexpr Gate kUnseen = UINT32_MAX;
  static constexpr Gate kTaken = UINT32_MAX - 1;  // by a path since the search

  struct Arrival {
    Gate from;
    Gate to;
  };

  static Gate entrance_of(Vertex vertex) { return 2 * vertex; }
  static Gate exit_of(Vertex vertex) { return 2 * vertex + 1; }

  void step(uint8_t side, Gate from, Gate to) {
    if (ends_[to / 2] == kInner) {
      if (came_from_[to] != kUnseen) return;
      came_from_[to] = from;
      queue_.push_back(to);
    } else if (ends_[to / 2] != side) {
      arrivals_.push_back({from, to});
    }
  }

  // Along the way that the search came, unless another path has taken part of that.
  void augment(Arrival arrival) {
    path_.assign(1, arrival.to);
    Gate gate = arrival.from;
    for (; gate != kTaken && ends_[gate / 2] == kInner; gate = std::exchange(came_from_[gate], kTaken))
      path_.push_back(gate);
    if (gate == kTaken) return;
    path_.push_back(gate);
    for (size_t i = path_.size() - 1; i > 0; --i) {
      const Vertex from = path_[i] / 2;
      const Vertex to = path_[i - 1] / 2;
      if (path_[i] == entrance_of(from)) continue;
      towards_[1][from] = from == to ? kNoVertex : to;
      towards_[0][to] = from == to ? kNoVertex : from;
    }
  }

  const Adjacency& graph_;
  std::vector<uint8_t> ends_;
  std::array<std::vector<Vertex>, 2> rims_;     // the vertices of each end that may touch inner ones
  std::array<std::vector<Vertex>, 2> towards_;  // each end: an inner vertex's neighbour on its path
  std::vector<Gate> came_from_;
  std::vector<Gate> queue_;
  std::vector<Arrival> arrivals_;
  size_t searches_ = 0;
  std::vector<Gate> path_;
};

void cut_along(const Adjacency& graph, std::span<const Vertex> row, std::span<uint8_t> sides) {
  double best = cut_price(sides);
  Flow flow(graph);
  std::vector<uint8_t> found(graph.size());
  size_t taken = 0;
  for (const double share : kEndShares) {
    for (; static_cast<double>(taken + 1) < share * graph.size(); ++taken) {
      flow.add_to_end(0, row[taken]);
      flow.add_to_end(1, row[row.size() - 1 - taken]);
    }
    if (!flow.saturate()) return;
    for (const uint8_t side : {0, 1}) {
      if (side == 1) flow.search(side);
      flow.cut(side, found);
      const double half = graph.size() / 2.0;
      if (price_of(half, half, count_of(found, kSeparatorSide)) >= best) return;  // later cuts are no smaller
      if (std::min(count_of(found, 0), count_of(found, 1)) < kLeastShare * graph.size()) continue;
      if (const double price = cut_price(found); price < best) {
        best = price;
        std::ranges::copy(found, sides.begin());
      }
    }
  }
}

// In breadth-first order, with each vertex's number of steps from the nearest start.
std::vector<Vertex> spread(const Adjacency& graph, std::vector<Vertex> reached,
                           std::vector<uint32_t>& steps) {
  steps.assign(graph.size(), UINT32_MAX);
  for (const Vertex start : reached) steps[start] = 0;
  for (size_t i = 0; i < reached.size(); ++i) {  // NOLINT(modernize-loop-convert): it grows
    for (const Vertex other : graph.around(reached[i])) {
      if (steps[other] != UINT32_MAX) continue;
      steps[other] = steps[reached[i]] + 1;
      reached.push_back(other);
    }
  }
  assert(reached.size() == graph.size());
  return reached;
}

}  // namespace

double cut_price(std::span<const uint8_t> sides) {
  return price_of(count_of(sides, 0), count_of(sides, 1), count_of(sides, kSeparatorSide));
}

void straighten_cut(const Adjacency& graph, std::span<uint8_t> sides) {
  std::vector<Vertex> separator;
  for (Vertex vertex = 0; vertex < graph.size(); ++vertex) {
    if (sides[vertex] == kSeparatorSide) separator.push_back(vertex);
  }
  if (separator.empty() || separator.size() > kLargestStraightened) return;
  std::vector<uint32_t> steps;
  const std::vector<Vertex> outwards = spread(graph, std::move(separator), steps);
  std::vector<Vertex> row;
  std::copy_if(outwards.rbegin(), outwards.rend(), std::back_inserter(row),
               [&](Vertex vertex) { return sides[vertex] == 0; });
  std::ranges::copy_if(outwards, std::back_inserter(row), [&](Vertex vertex) { return sides[vertex] != 0; });
  cut_along(graph, row, sides);
}

void cut_across(const Adjacency& graph, std::span<uint8_t> sides) {
  std::vector<uint32_t> from_first;
  std::vector<uint32_t> from_last;
  const auto first = static_cast<Vertex>(scramble(1) % graph.size());
  const Vertex last = spread(graph, {first}, from_first).back();
  spread(graph, {last}, from_last);
  const uint32_t span = from_first[last];
  const auto row = Grouped<Vertex>::of(2 * size_t{span} + 1, [&](auto&& add) {
    for (Vertex vertex = 0; vertex < graph.size(); ++vertex)
      add(span + from_first[vertex] - from_last[vertex], vertex);
  });
  cut_along(graph, row.values, sides);
}

}  // namespace roadnet
