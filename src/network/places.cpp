#include "network/places.h"

#include <cmath>

#include "base/monitor.h"
#include "graph/components.h"
#include "graph/dijkstra.h"

namespace roadnet {
namespace {

constexpr uint32_t kManyVertices = 100;
constexpr uint32_t kSmallNetwork = 2000;

Vertex end_of(const Place& place, int end) { return end == 0 ? place.edge.source : place.edge.target; }

// The best way between two places: by which ends of their edges, or along a shared edge.
struct Way {
  Cost cost = kInfinity;
  int exit = -1;
  int entry = -1;
};

template <class Between>
Way best_way(const Place& start, const Place& end, Between&& between) {
  Way best;
  if (start.edge.id == end.edge.id) best.cost = start.cost_to(end.fraction);
  for (const int exit : {0, 1}) {
    const Cost leaving = start.cost_to(exit);
    for (const int entry : {0, 1}) {
      const Cost arriving = end.cost_to(entry, Direction::kBackward);
      if (!(leaving + arriving < best.cost)) continue;
      const Cost cost = leaving + between(exit, entry) + arriving;
      if (cost < best.cost) best = {cost, exit, entry};
    }
  }
  return best;
}

std::optional<Stretch> stretch(const StoredEdge& edge, double from, double to) {
  if (from == to) return std::nullopt;
  return Stretch{edge, from, to, Place{edge, from}.cost_to(to)};
}

std::vector<Vertex> ends_of(std::span<const std::optional<Place>> places) {
  std::vector<Vertex> ends;
  for (const std::optional<Place>& place : places) {
    for (const int end : {0, 1}) ends.push_back(place ? end_of(*place, end) : kNoVertex);
  }
  return ends;
}

// One way into part of an edge: the cost on entering, and of going all the way across.
struct Approach {
  Cost entering;
  Cost across;

  double share_within(Cost max_cost) const {
    if (entering > max_cost || entering == kInfinity || across == kInfinity) return 0;
    return entering + across <= max_cost ? 1 : (max_cost - entering) / across;
  }
};

class Area {
 public:
  Area(Direction direction, Cost max_cost) : direction_(direction), max_cost_(max_cost) {}

  void add(const StoredEdge& edge, double low, double high, Cost at_low, Cost at_high) {
    if (low == high) return;
    const Approach up{at_low, Place{edge, low}.cost_to(high, direction_)};
    const Approach down{at_high, Place{edge, high}.cost_to(low, direction_)};
    const double up_share = up.share_within(max_cost_);
    const double down_share = down.share_within(max_cost_);
    if (up_share + down_share >= 1) {
      const bool upwards = down_share == 0 || (up_share > 0 && at_low <= at_high);
      stretches.push_back(
          {edge, upwards ? low : high, upwards ? high : low, std::min(furthest(up, down), max_cost_)});
      return;
    }
    if (up_share > 0) stretches.push_back({edge, low, std::lerp(low, high, up_share), max_cost_});
    if (down_share > 0) stretches.push_back({edge, high, std::lerp(high, low, down_share), max_cost_});
  }

  std::vector<Stretch> stretches;

 private:
  // Where both approaches cost the same, or else at the far end of the cheaper.
  static Cost furthest(Approach up, Approach down) {
    const Cost through = std::min(up.entering + up.across, down.entering + down.across);
    const Cost both = up.across + down.across;
    if (std::max(up.entering, down.entering) >= through || both == kInfinity || both == 0) return through;
    return up.entering + up.across * (down.entering + down.across - up.entering) / both;
  }

  Direction direction_;
  Cost max_cost_;
};

}  // namespace

std::optional<StoredEdge> find_edge(const StoredGraph& graph, EdgeId id, VertexId source) {
  const Vertex vertex = graph.find(source);
  std::optional<StoredEdge> found;
  if (vertex == kNoVertex) return found;
  GraphCursor(graph).for_each_edge(vertex, [&](const HalfEdge& half, uint32_t) {
    if (half.edge == id) found = StoredEdge{id, vertex, half.other, half.out, half.in};
  });
  return found;
}

Cost Place::cost_to(double other, Direction direction) const {
  if (other == fraction) return 0;
  const bool along = (other > fraction) == (direction == Direction::kForward);
  return std::abs(other - fraction) * (along ? edge.cost : edge.reverse_cost);
}

std::optional<Leg> find_leg(Router& router, const Place& start, const Place& end) {
  const auto between = [&](int exit, int entry) {
    return router.distance(end_of(start, exit), end_of(end, entry));
  };
  const Way way = best_way(start, end, between);
  if (way.cost == kInfinity) return std::nullopt;
  if (way.exit < 0) return Leg{stretch(start.edge, start.fraction, end.fraction), {}, std::nullopt};
  Leg leg{stretch(start.edge, start.fraction, way.exit), {}, stretch(end.edge, way.entry, end.fraction)};
  between(way.exit, way.entry);
  router.last_path(leg.path);
  return leg;
}

void place_matrix(Router& router, std::span<const std::optional<Place>> starts,
                  std::span<const std::optional<Place>> ends, const RowSink& sink) {
  std::vector<Cost> from_source;
  std::vector<Cost> row(ends.size());
  router.matrix(ends_of(starts), ends_of(ends), [&](size_t number, std::span<const Cost> costs) {
    if (number % 2 == 0) return from_source.assign(costs.begin(), costs.end());
    const std::optional<Place>& start = starts[number / 2];
    for (size_t j = 0; j < ends.size(); ++j) {
      const std::optional<Place>& end = ends[j];
      const auto between = [&](int exit, int entry) {
        return exit == 0 ? from_source[2 * j + entry] : costs[2 * j + entry];
      };
      row[j] = start && end ? best_way(*start, *end, between).cost : kInfinity;
    }
    sink(number / 2, row);
  });
}

std::vector<Stretch> reached_stretches(const StoredGraph& graph, const Place& origin, Direction direction,
                                       Cost max_cost) {
  Dijkstra search(graph, direction);
  for (const int end : {0, 1}) search.start_at(end_of(origin, end), origin.cost_to(end, direction));
  std::vector<Vertex> settled;
  for (Vertex next = search.settle_next(max_cost); next != kNoVertex; next = search.settle_next(max_cost))
    settled.push_back(next);
  const auto cost_at = [&](Vertex vertex) {
    return search.label(vertex).settled ? search.label(vertex).distance : kInfinity;
  };

  Area area(direction, max_cost);
  area.add(origin.edge, 0, origin.fraction, cost_at(origin.edge.source), 0);
  area.add(origin.edge, origin.fraction, 1, 0, cost_at(origin.edge.target));
  for (const Vertex vertex : settled) {
    check_interrupts();
    search.cursor().for_each_edge(vertex, [&](const HalfEdge& half, uint32_t) {
      const bool done_from_other_end = half.other < vertex && cost_at(half.other) < kInfinity;
      if (half.edge == origin.edge.id || done_from_other_end) return;
      area.add({half.edge, vertex, half.other, half.out, half.in}, 0, 1, cost_at(vertex),
               cost_at(half.other));
    });
  }
  interruptible_sort(area.stretches, [](const Stretch& a, const Stretch& b) {
    return std::tie(a.cost, a.edge.id) < std::tie(b.cost, b.edge.id);
  });
  return area.stretches;
}

Connectivity::Connectivity(const StoredGraph& graph) : graph_(graph) {
  if (graph.header.vertex_slots > kSmallNetwork) return;
  components_ = strong_components(graph);
  std::vector<uint32_t> sizes(components_.size() + 2);
  for (const uint32_t component : components_) ++sizes[component];
  const uint32_t largest = sizes[1];
  const uint32_t enough = std::clamp((largest + 2) / 3, std::clamp(largest, 1U, 3U), kManyVertices);
  while (sizes[last_large_component_ + 1] >= enough) ++last_large_component_;
}

bool Connectivity::reaches_many(Vertex vertex, Direction direction) const {
  Dijkstra search(graph_, direction);
  search.start_at(vertex);
  for (uint32_t reached = 0; reached < kManyVertices; ++reached) {
    if (search.settle_next() == kNoVertex) return false;
  }
  return true;
}

bool Connectivity::is_connected(const StoredEdge& edge) const {
  if (!components_.empty()) {
    return components_[edge.source] == components_[edge.target] &&
           components_[edge.source] <= last_large_component_;
  }
  const bool forward = edge.cost < kInfinity;
  return reaches_many(forward ? edge.target : edge.source, Direction::kForward) &&
         reaches_many(forward ? edge.source : edge.target, Direction::kBackward);
}

}  // namespace roadnet
