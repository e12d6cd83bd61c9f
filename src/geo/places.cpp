#include "geo/places.h"

#include <cmath>

#include "base/monitor.h"
#include "graph/components.h"
#include "graph/dijkstra.h"

namespace roadnet {
namespace {

constexpr uint32_t kManyVertices = 100;
constexpr uint32_t kSmallNetwork = 2000;

Vertex end_of(const Place& place, int end) { return end == 0 ? place.edge.source : place.edge.target; }

// Adds the ends of a place's edge that it can get to, or in the backward direction be reached from.
void add_endpoints(const Place& place, Direction direction, std::vector<Endpoint>& endpoints) {
  for (const int end : {0, 1}) {
    const Cost cost = place.cost_to(end, direction);
    if (cost < kInfinity) endpoints.push_back({end_of(place, end), cost});
  }
}

// The fraction, 0 or 1, of the end that is this vertex; of a loop, the cheaper one.
int end_at(const Place& place, Direction direction, Vertex vertex) {
  if (place.edge.source != place.edge.target) return vertex == place.edge.source ? 0 : 1;
  return place.cost_to(0, direction) <= place.cost_to(1, direction) ? 0 : 1;
}

Cost cost_along_edge(const Place& start, const Place& end) {
  return start.edge.id == end.edge.id ? start.cost_to(end.fraction) : kInfinity;
}

std::optional<Stretch> stretch(const StoredEdge& edge, double from, double to) {
  if (from == to) return std::nullopt;
  return Stretch{edge, from, to, Place{edge, from}.cost_to(to)};
}

EndpointLists endpoints_of(std::span<const std::optional<Place>> places, Direction direction) {
  EndpointLists lists;
  for (const std::optional<Place>& place : places) {
    if (place) add_endpoints(*place, direction, lists.values);
    lists.end_list();
  }
  return lists;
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

std::optional<Leg> find_leg(Search& search, const Place& start, const Place& end) {
  std::vector<Endpoint> exits;
  std::vector<Endpoint> entries;
  add_endpoints(start, Direction::kForward, exits);
  add_endpoints(end, Direction::kBackward, entries);
  const Cost direct = cost_along_edge(start, end);
  const Cost around = search.distance_between(exits, entries);
  if (std::min(direct, around) == kInfinity) return std::nullopt;
  if (direct <= around) return Leg{stretch(start.edge, start.fraction, end.fraction), {}, std::nullopt};
  Leg leg;
  const VertexPair joined = search.last_path(leg.path);
  leg.first = stretch(start.edge, start.fraction, end_at(start, Direction::kForward, joined.source));
  leg.last = stretch(end.edge, end_at(end, Direction::kBackward, joined.target), end.fraction);
  return leg;
}

void place_matrix(Search& search, std::span<const std::optional<Place>> starts,
                  std::span<const std::optional<Place>> ends, const RowSink& sink) {
  std::vector<Cost> row;
  search.matrix(endpoints_of(starts, Direction::kForward), endpoints_of(ends, Direction::kBackward),
                [&](size_t number, std::span<const Cost> around) {
                  const std::optional<Place>& start = starts[number];
                  row.assign(around.begin(), around.end());
                  for (size_t j = 0; start && j < ends.size(); ++j) {
                    if (const std::optional<Place>& end = ends[j])
                      row[j] = std::min(row[j], cost_along_edge(*start, *end));
                  }
                  sink(number, row);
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
