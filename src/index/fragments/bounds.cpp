// A route leaves its start's fragment through one of that fragment's sets, and enters its end's through
// another. The least distances between sets therefore bound from below every route through a given set, and
// the greatest ones bound the best route from above. The BSDM has them for any two sets; the sketch graph
// must be searched.
//
// The paper also bounds the way from the source to each set. The search of the super graph knows that
// distance exactly, so no such bound is computed.
#include "index/fragments/bounds.h"

#include "base/min_plus.h"

namespace roadnet::fragments {
namespace {

std::vector<Cost> bsdm_ahead(const Stored& stored, std::span<const EndSet> ends) {
  const Header& header = stored.header;
  const uint64_t row_bytes = uint64_t{header.set_count} * header.bsdm_width().bytes();
  const auto relax = header.bsdm_width().relax(min_plus());
  BlobReader matrix(*stored.store, least_key(Direction::kBackward));
  std::vector<Cost> lower(header.set_count, kInfinity);
  for (const EndSet& end : ends) {
    check_interrupts();
    const WeightedRow row{matrix.view(end.set * row_bytes, row_bytes), end.least};
    relax(lower.data(), lower.size(), &row, 1);
  }
  return lower;
}

// A least distance holds for one vertex of a set and a greatest for all, so alternating them gives a real
// route.
Cost bsdm_upper(const Stored& stored, std::span<const EndSet> from, std::span<const EndSet> to) {
  BlobReader least(*stored.store, least_key(Direction::kForward));
  BlobReader greatest(*stored.store, kGreatestKey);
  Cost upper = kInfinity;
  for (const EndSet& exit : from) {
    check_interrupts();
    for (const EndSet& entry : to) {
      upper = std::min({upper,
                        exit.greatest + bsdm_cell(least, stored.header, exit.set, entry.set) + entry.greatest,
                        exit.least + bsdm_cell(greatest, stored.header, exit.set, entry.set) + entry.least});
    }
  }
  return upper;
}

template <class AnyHop, class Visit>
void for_each_hop(const Stored& stored, Bytes hops, Visit&& visit) {
  const uint32_t sets = stored.header.set_count;
  for (size_t i = 0; i < hops.size() / sizeof(AnyHop); ++i) {
    const auto hop = load<AnyHop>(hops.data(), i);
    stored.store->require(hop.set < sets && hop.least >= 0, "A hop has an impossible set or cost.");
    visit(hop);
  }
}

// Gives the least cost of each hop into a set.
class ArrivingHops {
 public:
  explicit ArrivingHops(const Stored& stored)
      : stored_(stored),
        is_lean_(stored.has_lean_hops()),
        starts_(*stored.store, {kLeanHopsKind, 0}),
        blob_(*stored.store, {kLeanHopsKind, 1}) {}

  template <class Visit>
  void for_each(uint32_t set, bool shorter_too, Visit&& visit) {
    if (is_lean_) {
      for_each_in_list(set, visit);
      if (shorter_too) for_each_in_list(stored_.header.set_count + set, visit);
      return;
    }
    blob_.open(hops_key(set, Direction::kBackward));
    for_each_hop<Hop>(stored_, view_record(blob_), [&](const Hop& hop) {
      if (shorter_too || hop.hops == stored_.header.options.hops) visit(hop.set, hop.least);
    });
  }

 private:
  template <class Visit>
  void for_each_in_list(uint32_t list, Visit& visit) {
    const uint64_t length = uint64_t{starts_[list + 1] - starts_[list]} * sizeof(LeanHop);
    for_each_hop<LeanHop>(stored_, {blob_.view(starts_[list] * sizeof(LeanHop), length), length},
                          [&](LeanHop hop) { visit(hop.set, hop.least); });
  }

  const Stored& stored_;
  bool is_lean_;
  ArrayCache<uint32_t> starts_;
  BlobReader blob_;
};

// Searches back from the target, by hops of exactly x and the shorter ones into the target's own sets. It
// stops at the source: the sets that are left are at least as far, which is all that pruning needs of them.
std::vector<Cost> xhop_ahead(const Stored& stored, std::span<const EndSet> from, std::span<const EndSet> to) {
  ArrivingHops hops(stored);
  std::vector<Cost> ahead(stored.header.set_count, kInfinity);
  VertexQueue queue;
  const auto reach = [&](uint32_t set, Cost cost) {
    if (cost < ahead[set]) queue.push(ahead[set] = cost, set);
  };
  for (const EndSet& entry : to) reach(entry.set, entry.least);
  Cost at_source = kInfinity;
  for (uint64_t steps = 1; queue.least() < at_source; ++steps) {
    check_interrupts_at(steps);
    const Cost reached = queue.least();
    const uint32_t set = queue.pop();
    if (reached > ahead[set]) continue;
    for (const EndSet& exit : from) {
      if (exit.set == set) at_source = std::min(at_source, exit.least + reached);
    }
    const bool is_entry = std::ranges::count(to, set, &EndSet::set) > 0;
    hops.for_each(set, is_entry, [&](uint32_t before, Cost least) { reach(before, reached + least); });
  }
  for (Cost& cost : ahead) cost = std::min(cost, queue.least());
  return ahead;
}

// Least and greatest distances alternate here too. So each set is in the search twice: as reached at some
// vertex, and as reached at all of them. Any route will do, so the search heads for the target by `ahead`,
// and overrates that to keep from looking sideways.
Cost xhop_upper(const Stored& stored, std::span<const EndSet> from, std::span<const EndSet> to,
                std::span<const Cost> ahead) {
  constexpr double kHaste = 1.15;
  const auto some = [](uint32_t set) { return 2 * set; };
  const auto all = [](uint32_t set) { return 2 * set + 1; };
  BlobReader hops(*stored.store);
  Frontier frontier(size_t{2} * stored.header.set_count);
  Cost upper = kInfinity;
  const auto reach = [&](Vertex state, Cost cost) {
    if (const Cost promise = cost + kHaste * ahead[state / 2];
        promise < upper && frontier.improve(state, cost))
      frontier.enqueue(state, promise);
  };
  for (const EndSet& exit : from) {
    reach(some(exit.set), exit.least);
    reach(all(exit.set), exit.greatest);
  }
  for (Vertex state = frontier.settle_next(); state != kNoVertex; state = frontier.settle_next(upper)) {
    const Cost reached = frontier.distance(state);
    const bool at_all = state == all(state / 2);
    for (const EndSet& entry : to) {
      if (entry.set == state / 2) upper = std::min(upper, reached + (at_all ? entry.least : entry.greatest));
    }
    hops.open(hops_key(state / 2, Direction::kForward));
    for_each_hop<Hop>(stored, view_record(hops), [&](const Hop& hop) {
      reach(at_all ? some(hop.set) : all(hop.set), reached + (at_all ? hop.least : hop.greatest));
    });
  }
  return upper;
}

}  // namespace

void read_sketch_graph(const Stored& stored) {
  ArrivingHops arriving(stored);
  BlobReader leaving(*stored.store);
  for (uint32_t set = 0; set < stored.header.set_count; ++set) {
    check_interrupts();
    arriving.for_each(set, true, [](uint32_t, Cost) {});
    leaving.open(hops_key(set, Direction::kForward));
    for_each_hop<Hop>(stored, view_record(leaving), [](const Hop&) {});
  }
}

Cost bsdm_cell(BlobReader& matrix, const Header& header, uint32_t row, uint32_t column) {
  return matrix.cost_at(header.bsdm_width(), uint64_t{row} * header.set_count + column);
}

Bounds find_bounds(const Stored& stored, Pruning kind, std::span<const EndSet> from,
                   std::span<const EndSet> to) {
  if (kind == Pruning::kBsdm) return {bsdm_upper(stored, from, to), bsdm_ahead(stored, to)};
  std::vector<Cost> ahead = xhop_ahead(stored, from, to);
  const Cost upper = xhop_upper(stored, from, to, ahead);
  return {upper, std::move(ahead)};
}

}  // namespace roadnet::fragments
