#include "geo/places.h"

#include <cmath>

#include "base/monitor.h"

namespace roadnet {
namespace {

// One way into part of an edge: the cost on entering, and of going all the way across.
struct Approach {
  Cost entering;
  Cost across;

  double share_within(Cost max_cost) const {
    if (entering > max_cost || entering == kInfinity || across == kInfinity) return 0;
    return entering + across <= max_cost ? 1 : (max_cost - entering) / across;
  }
};

bool is_blocked(const Place& place) { return place.blocked_below >= 0 || place.blocked_above <= 1; }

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

  void add_up_to_meeting(const EnteredEdge& entered, double meeting) {
    const size_t first = stretches.size();
    add(entered.edge, 0, meeting, entered.at_source, kInfinity);
    add(entered.edge, meeting, 1, kInfinity, entered.at_target);
    if (stretches.size() == first + 2 && join(stretches[first], stretches.back())) stretches.pop_back();
  }

  void join_repeats() {
    const auto order = [](const Stretch& stretch) {
      return std::pair(stretch.edge.id, std::min(stretch.from, stretch.to));
    };
    interruptible_sort(stretches, [&](const Stretch& a, const Stretch& b) { return order(a) < order(b); });
    std::vector<Stretch> joined;
    for (const Stretch& stretch : stretches) {
      if (joined.empty() || !join(joined.back(), stretch)) joined.push_back(stretch);
    }
    stretches = std::move(joined);
  }

  std::vector<Stretch> stretches;

 private:
  // Adds `more`, which starts no lower, if the two touch.
  static bool join(Stretch& stretch, const Stretch& more) {
    const double low = std::min(stretch.from, stretch.to);
    const double high = std::max(stretch.from, stretch.to);
    const auto [more_low, more_high] = std::minmax(more.from, more.to);
    if (stretch.edge.id != more.edge.id || more_low > high) return false;
    if (more_low == low && more_high >= high) {
      stretch.cost = more_high == high ? std::min(stretch.cost, more.cost) : more.cost;
    } else if (more_high > high) {
      stretch.cost = std::max(stretch.cost, more.cost);
    }
    (stretch.from < stretch.to ? stretch.to : stretch.from) = std::max(high, more_high);
    return true;
  }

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
    if (half.edge == id) found = StoredEdge::of(graph, vertex, half);
  });
  return found;
}

Cost Place::cost_to(double other, Direction direction) const {
  if (other == fraction) return 0;
  if (other <= blocked_below || other >= blocked_above) return kInfinity;
  const bool along = (other > fraction) == (direction == Direction::kForward);
  return edge.weighing.share_of(along ? edge.cost : edge.reverse_cost, std::abs(other - fraction));
}

std::vector<Stretch> stretches_within(std::span<const EnteredEdge> entered, std::vector<Place> origins,
                                      Direction direction, Cost max_cost) {
  const auto edge_of = [](const Place& place) { return place.edge.id; };
  std::ranges::sort(origins, {}, edge_of);
  std::vector<bool> is_added(origins.size());
  Area area(direction, max_cost);
  const auto add = [&](const EnteredEdge& reached) {
    std::vector<double> fractions;
    for (const Place& origin : std::ranges::equal_range(origins, reached.edge.id, {}, edge_of)) {
      if (reached.meeting || is_blocked(origin)) continue;
      fractions.push_back(origin.fraction_on(reached.edge));
      is_added[&origin - origins.data()] = true;
    }
    if (reached.meeting) return area.add_up_to_meeting(reached, *reached.meeting);
    std::ranges::sort(fractions);
    double low = 0;
    Cost at_low = reached.at_source;
    for (const double fraction : fractions)
      area.add(reached.edge, std::exchange(low, fraction), fraction, std::exchange(at_low, 0), 0);
    area.add(reached.edge, low, 1, at_low, reached.at_target);
  };
  for (const EnteredEdge& reached : entered) {
    check_interrupts_at(area.stretches.size());
    add(reached);
  }
  for (size_t i = 0; i < origins.size(); ++i) {
    const Place& origin = origins[i];
    if (is_blocked(origin)) {
      area.add(origin.edge, std::max(origin.blocked_below, 0.0), origin.fraction, kInfinity, 0);
      area.add(origin.edge, origin.fraction, std::min(origin.blocked_above, 1.0), 0, kInfinity);
    } else if (!is_added[i]) {
      add({origin.edge, kInfinity, kInfinity});
    }
  }
  if (std::ranges::any_of(origins, is_blocked) || std::ranges::any_of(entered, &EnteredEdge::is_repeat))
    area.join_repeats();
  interruptible_sort(area.stretches, [](const Stretch& a, const Stretch& b) {
    return std::tie(a.cost, a.edge.id) < std::tie(b.cost, b.edge.id);
  });
  return std::move(area.stretches);
}

}  // namespace roadnet
