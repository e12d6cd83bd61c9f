// An arc is tight if it can end a shortest path from the source, which the given distances tell. The tight
// arcs are put in order, the paths to each vertex are counted from the source outwards, and the shares are
// then summed from the far end inwards.
//
// Tight arcs of no cost, called free, could form cycles. So of equally short paths only those with the fewest
// free arcs count, as if each cost next to nothing.
#include "query/betweenness.h"

#include <deque>

namespace roadnet {

bool Betweenness::find_tight_arcs() {
  const Scanning scanning(*graph_.store);
  GraphCursor cursor(graph_);
  arrivals_.first.assign(1, 0);
  arrivals_.values.clear();
  bool any_free = false;
  for (Vertex vertex = 0; vertex < distances_.size(); ++vertex) {
    check_interrupts_at(vertex);
    if (vertex % kGroupVertices == 0) cursor.prefetch_after(vertex);
    const Cost own = distances_[vertex];
    if (own < kInfinity && !is_root(vertex)) {
      cursor.for_each_edge(vertex, [&](const HalfEdge& half, uint32_t) {
        if (!is_tight(distances_[half.other], half.in, own) || half.other == vertex) return;
        const bool is_free = half.in == 0 || distances_[half.other] >= own;
        arrivals_.values.push_back({half.other, is_free});
        any_free |= is_free;
      });
    }
    arrivals_.end_list();
  }
  return any_free;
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
  departures_.assign(distances_.size(), 0);
  for (const Arrival arrival : arrivals_.values) ++departures_[arrival.tail];
  order_.clear();
  for (Vertex vertex = 0; vertex < distances_.size(); ++vertex) {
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

void Betweenness::share_out_endings(Vertex source) {
  std::vector<Cost> least(totals_.size(), kInfinity);
  std::vector<long double> paths(totals_.size());
  const auto for_each_state = [&](auto&& visit) {
    for (Vertex state = 0; state < owners_.size(); ++state) {
      check_interrupts_at(state);
      if (distances_[state] < kInfinity && owners_[state] != kNoVertex && owners_[state] != source)
        visit(state, owners_[state]);
    }
  };
  const auto paths_ending = [&](Vertex state, Vertex owner) {
    return is_tight(distances_[state], 0, least[owner]) ? paths_[state] : 0;
  };
  for_each_state(
      [&](Vertex state, Vertex owner) { least[owner] = std::min(least[owner], distances_[state]); });
  for_each_state([&](Vertex state, Vertex owner) { paths[owner] += paths_ending(state, owner); });
  endings_.assign(owners_.size(), 0);
  for_each_state([&](Vertex state, Vertex owner) {
    if (paths[owner] > 0) endings_[state] = static_cast<double>(paths_ending(state, owner) / paths[owner]);
  });
}

void Betweenness::add(Vertex source, Endpoints starts, const DistanceTable& table, size_t lane) {
  distances_.resize(graph_.header.vertex_slots);
  for (Vertex vertex = 0; vertex < distances_.size(); ++vertex) distances_[vertex] = table.of(vertex)[lane];
  roots_.clear();
  for (const Endpoint start : starts) {
    if (distances_[start.vertex] == start.cost) roots_.push_back(start.vertex);
  }
  sort_without_repeats(roots_);
  if (find_tight_arcs()) keep_fewest_free_arcs();
  order_from_the_far_end();

  paths_.resize(distances_.size());
  for (size_t i = order_.size(); i-- > 0;) {
    check_interrupts_at(i);
    long double count = is_root(order_[i]) ? 1 : 0;
    for (const Arrival arrival : arrivals_[order_[i]]) count += paths_[arrival.tail];
    paths_[order_[i]] = count;
  }
  const bool has_turns = !owners_.empty();
  if (has_turns) share_out_endings(source);
  shares_.assign(distances_.size(), 0);
  for (const Vertex vertex : order_) {
    check_interrupts_at(vertex);
    const std::span<const Arrival> arrivals = arrivals_[vertex];
    for (const Arrival arrival : arrivals) {
      const double part =
          arrivals.size() == 1 ? 1 : static_cast<double>(paths_[arrival.tail] / paths_[vertex]);
      shares_[arrival.tail] += part * ((has_turns ? endings_[vertex] : 1) + shares_[vertex]);
    }
    const Vertex owner = has_turns ? owners_[vertex] : vertex;
    if (owner != source && owner != kNoVertex) totals_[owner] += shares_[vertex];
  }
}

}  // namespace roadnet
