// An arc is tight if it can end a shortest path from the source, which the given distances tell. One scan of
// the graph finds the tight arcs of all sources. For each source, these are put in order, the paths to each
// vertex are counted from the source outwards, and the shares are then summed from the far end inwards.
//
// Tight arcs of no cost, called free, could form cycles. So of equally short paths only those with the fewest
// free arcs count, as if each cost next to nothing.
#include "query/betweenness.h"

#include <deque>

namespace roadnet {

Betweenness::Lanes Betweenness::find_tight_arcs(const DistanceTable& table, size_t sources) {
  const auto lanes_where = [sources](auto&& holds) {
    unsigned lanes = 0;
    for (size_t lane = sources; lane-- > 0;) lanes = 2 * lanes + (holds(lane) ? 1 : 0);
    return static_cast<Lanes>(lanes);
  };
  const Scanning scanning(*graph_.store, graph_.costs);
  GraphCursor cursor(graph_);
  tight_.first.assign(1, 0);
  tight_.values.clear();
  Lanes any_free = 0;
  for (Vertex vertex = 0; vertex < graph_.header.vertex_slots; ++vertex, tight_.end_list()) {
    check_interrupts_at(vertex);
    cursor.prefetch_after(vertex);
    const Cost* own = table.of(vertex);
    Cost furthest = 0;
    const Lanes reached = lanes_where([&](size_t lane) {
      if (own[lane] < kInfinity) furthest = std::max(furthest, own[lane]);
      return own[lane] < kInfinity;
    });
    if (reached == 0) continue;
    cursor.for_each_edge(vertex, [&](const HalfEdge& half, uint32_t) {
      const Cost cost = half.in;
      if (cost == kInfinity || half.other == vertex) return;
      const Cost* before = table.of(half.other);
      const Lanes tight = reached & lanes_where([&](size_t lane) {
                            return graph_.weighing().is_tight(before[lane], cost, own[lane]);
                          });
      if (tight == 0) return;
      Lanes free = 0;
      if (cost <= furthest * 1e-11)
        free = tight & lanes_where([&](size_t lane) { return cost == 0 || before[lane] >= own[lane]; });
      tight_.values.push_back({half.other, tight, free});
      any_free |= free;
    });
  }
  return any_free;
}

// No path arrives at a root.
void Betweenness::take_arrivals(size_t lane) {
  arrivals_.first.resize(tight_.first.size());
  arrivals_.values.resize(tight_.values.size());
  size_t count = 0;
  auto root = roots_.begin();
  for (Vertex head = 0; head < tight_.size(); arrivals_.first[++head] = count) {
    check_interrupts_at(head);
    if (root != roots_.end() && *root == head) {
      ++root;
      continue;
    }
    for (const TightArc arc : tight_[head]) {
      arrivals_.values[count] = {arc.tail, static_cast<uint32_t>(arc.free >> lane) & 1U};
      count += arc.tight >> lane & 1;
    }
  }
  arrivals_.values.resize(count);
}

void Betweenness::keep_fewest_free_arcs() {
  const auto leaving = Grouped<Arrival>::of(arrivals_.size(), [&](auto&& add) {
    for (Vertex head = 0; head < arrivals_.size(); ++head) {
      for (const Arrival arrival : arrivals_[head]) add(arrival.tail, {head, arrival.is_free});
    }
  });
  std::vector<uint32_t> fewest(arrivals_.size(), INT32_MAX);
  for (const Vertex root : roots_) fewest[root] = 0;
  uint64_t steps = 0;
  for (std::deque<Vertex> waiting(roots_.begin(), roots_.end()); !waiting.empty();) {
    check_interrupts_at(++steps);
    const Vertex vertex = waiting.front();
    waiting.pop_front();
    for (const auto [head, is_free] : leaving[vertex]) {
      if (fewest[vertex] + is_free >= fewest[head]) continue;
      fewest[head] = fewest[vertex] + is_free;
      is_free ? waiting.push_back(head) : waiting.push_front(head);
    }
  }
  Grouped<Arrival> kept;
  for (Vertex head = 0; head < arrivals_.size(); ++head) {
    for (const Arrival arrival : arrivals_[head]) {
      if (fewest[arrival.tail] + arrival.is_free == fewest[head]) kept.values.push_back(arrival);
    }
    kept.end_list();
  }
  arrivals_ = std::move(kept);
}

// Follows each chain as far as it goes, which stays in nearby memory.
void Betweenness::order_from_the_far_end() {
  constexpr uint32_t kOrdered = UINT32_MAX;
  departures_.assign(arrivals_.size(), 0);
  for (const Arrival arrival : arrivals_.values) ++departures_[arrival.tail];
  order_.clear();
  for (Vertex vertex = 0; vertex < arrivals_.size(); ++vertex) {
    check_interrupts_at(vertex);
    if (departures_[vertex] != 0) continue;
    order_.push_back(vertex);
    for (size_t next = order_.size() - 1; next < order_.size(); ++next) {
      departures_[order_[next]] = kOrdered;
      for (const Arrival arrival : arrivals_[order_[next]]) {
        if (--departures_[arrival.tail] == 0) order_.push_back(arrival.tail);
      }
    }
  }
}

void Betweenness::share_out_endings(Vertex source, const DistanceTable& table, size_t lane) {
  std::vector<Cost> least(totals_.size(), kInfinity);
  std::vector<long double> paths(totals_.size());
  const auto for_each_state = [&](auto&& visit) {
    for (Vertex state = 0; state < owners_.size(); ++state) {
      check_interrupts_at(state);
      if (table.of(state)[lane] < kInfinity && owners_[state] != kNoVertex && owners_[state] != source)
        visit(state, owners_[state]);
    }
  };
  const auto paths_ending = [&](Vertex state, Vertex owner) {
    return graph_.weighing().is_tight(table.of(state)[lane], 0, least[owner]) ? paths_[state] : 0;
  };
  for_each_state(
      [&](Vertex state, Vertex owner) { least[owner] = std::min(least[owner], table.of(state)[lane]); });
  for_each_state([&](Vertex state, Vertex owner) { paths[owner] += paths_ending(state, owner); });
  endings_.assign(owners_.size(), 0);
  for_each_state([&](Vertex state, Vertex owner) {
    if (paths[owner] > 0) endings_[state] = static_cast<double>(paths_ending(state, owner) / paths[owner]);
  });
}

void Betweenness::count_paths() {
  paths_.assign(arrivals_.size(), 0);
  for (const Vertex root : roots_) paths_[root] = 1;
  for (size_t i = order_.size(); i-- > 0;) {
    check_interrupts_at(i);
    long double count = paths_[order_[i]];
    for (const Arrival arrival : arrivals_[order_[i]]) count += paths_[arrival.tail];
    paths_[order_[i]] = count;
  }
}

void Betweenness::add_shares(Vertex source) {
  const bool has_turns = !owners_.empty();
  shares_.assign(arrivals_.size(), 0);
  for (const Vertex vertex : order_) {
    check_interrupts_at(vertex);
    const std::span<const Arrival> arrivals = arrivals_[vertex];
    const double share = (has_turns ? endings_[vertex] : 1) + shares_[vertex];
    if (arrivals.size() == 1) {
      shares_[arrivals[0].tail] += share;
    } else if (!arrivals.empty()) {
      const long double of_each_path = share / paths_[vertex];
      for (const Arrival arrival : arrivals)
        shares_[arrival.tail] += static_cast<double>(paths_[arrival.tail] * of_each_path);
    }
    const Vertex owner = has_turns ? owners_[vertex] : vertex;
    if (owner != source && owner != kNoVertex) totals_[owner] += shares_[vertex];
  }
}

void Betweenness::add(std::span<const Vertex> sources, const EndpointLists& starts,
                      const DistanceTable& table) {
  assert(sources.size() <= kMostSources);
  const Lanes any_free = find_tight_arcs(table, sources.size());
  for (size_t lane = 0; lane < sources.size(); ++lane) {
    roots_.clear();
    for (const Endpoint start : starts[lane]) {
      if (table.of(start.vertex)[lane] == start.cost) roots_.push_back(start.vertex);
    }
    sort_without_repeats(roots_);
    take_arrivals(lane);
    if ((any_free >> lane & 1) != 0) keep_fewest_free_arcs();
    order_from_the_far_end();
    count_paths();
    if (!owners_.empty()) share_out_endings(sources[lane], table, lane);
    add_shares(sources[lane]);
  }
}

}  // namespace roadnet
