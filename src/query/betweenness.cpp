// An arc is tight if it can end a shortest path from the source, which the given distances tell. The tight
// arcs are put in order, the paths to each vertex are counted from the source outwards, and the shares are
// then summed from the far end inwards.
//
// Tight arcs of no cost, called free, could form cycles. So of equally short paths only those with the fewest
// free arcs count, as if each cost next to nothing.
#include "query/betweenness.h"

#include <deque>

namespace roadnet {

bool Betweenness::find_tight_arcs(Vertex source) {
  const Scanning scanning(*graph_.store);
  GraphCursor cursor(graph_);
  arrivals_.first.assign(1, 0);
  arrivals_.values.clear();
  bool any_free = false;
  for (Vertex vertex = 0; vertex < distances_.size(); ++vertex) {
    check_interrupts_at(vertex);
    if (vertex % kGroupVertices == 0) cursor.prefetch_after(vertex);
    const Cost own = distances_[vertex];
    if (vertex != source && own < kInfinity) {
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

void Betweenness::keep_fewest_free_arcs(Vertex source) {
  const auto leaving = Grouped<Arrival>::of(arrivals_.size(), [&](auto&& add) {
    for (Vertex head = 0; head < arrivals_.size(); ++head) {
      for (const Arrival arrival : arrivals_[head]) add(arrival.tail, {head, arrival.is_free});
    }
  });
  std::vector<uint32_t> fewest(arrivals_.size(), INT32_MAX);
  fewest[source] = 0;
  uint64_t steps = 0;
  for (std::deque<Vertex> waiting{source}; !waiting.empty();) {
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

void Betweenness::add(Vertex source, const DistanceTable& table, size_t lane) {
  distances_.resize(totals_.size());
  for (Vertex vertex = 0; vertex < distances_.size(); ++vertex) distances_[vertex] = table.of(vertex)[lane];
  if (find_tight_arcs(source)) keep_fewest_free_arcs(source);
  order_from_the_far_end();

  paths_.resize(distances_.size());
  for (size_t i = order_.size(); i-- > 0;) {
    check_interrupts_at(i);
    long double count = order_[i] == source ? 1 : 0;
    for (const Arrival arrival : arrivals_[order_[i]]) count += paths_[arrival.tail];
    paths_[order_[i]] = count;
  }
  shares_.assign(distances_.size(), 0);
  for (const Vertex vertex : order_) {
    check_interrupts_at(vertex);
    const std::span<const Arrival> arrivals = arrivals_[vertex];
    for (const Arrival arrival : arrivals) {
      const double part =
          arrivals.size() == 1 ? 1 : static_cast<double>(paths_[arrival.tail] / paths_[vertex]);
      shares_[arrival.tail] += part * (1 + shares_[vertex]);
    }
    if (vertex != source) totals_[vertex] += shares_[vertex];
  }
}

}  // namespace roadnet
