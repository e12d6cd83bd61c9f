// A route leaves its start's fragment through one of that fragment's sets, and enters its end's through
// another. The least distances between sets therefore bound from below every route through a given set, and
// the greatest ones bound the best route from above. The BSDM has them for any two sets; the sketch graph
// must be searched.
#include "index/fragments/bounds.h"

#include "base/min_plus.h"

namespace roadnet::fragments {
namespace {

std::vector<Cost> bsdm_lower(const Stored& stored, std::span<const EndSet> ends, Direction direction) {
  const Header& header = stored.header;
  const uint64_t row_bytes = uint64_t{header.set_count} * header.bsdm_width().bytes();
  const auto relax = header.bsdm_width().relax(min_plus());
  BlobReader matrix(*stored.store, least_key(direction));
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

// The x-hop sketch graph, augmented with the shorter hops of one end's sets.
class AugmentedSketch {
 public:
  AugmentedSketch(const Stored& stored, std::span<const EndSet> ends, Direction direction)
      : stored_(stored), ends_(ends), direction_(direction), blob_(*stored.store) {}

  template <class Visit>
  void for_each_hop(uint32_t set, Visit&& visit) {
    const bool augmented = std::ranges::count(ends_, set, &EndSet::set) > 0;
    blob_.open(hops_key(set, direction_));
    const Bytes hops = view_record(blob_);
    for (size_t i = 0; i < hops.size() / sizeof(Hop); ++i) {
      const auto hop = load<Hop>(hops.data(), i);
      if (!augmented && hop.hops != stored_.header.options.hops) continue;
      stored_.store->require(hop.set < stored_.header.set_count, "A hop leads to a set that does not exist.");
      visit(hop);
    }
  }

 private:
  const Stored& stored_;
  std::span<const EndSet> ends_;
  Direction direction_;
  BlobReader blob_;
};

std::vector<Cost> xhop_lower(const Stored& stored, std::span<const EndSet> ends, Direction direction,
                             Cost limit) {
  AugmentedSketch sketch(stored, ends, direction);
  Frontier frontier(stored.header.set_count);
  for (const EndSet& end : ends) frontier.reach(end.set, end.least);
  for (Vertex set = frontier.settle_next(limit); set != kNoVertex; set = frontier.settle_next(limit)) {
    const Cost reached = frontier.distance(set);
    sketch.for_each_hop(set, [&](const Hop& hop) { frontier.reach(hop.set, reached + hop.least); });
  }
  std::vector<Cost> lower(stored.header.set_count);
  for (uint32_t set = 0; set < lower.size(); ++set)
    lower[set] = std::min(frontier.distance(set), frontier.radius());
  return lower;
}

// Least and greatest distances alternate here too. So each set is in the search twice: as reached at some
// vertex, and as reached at all of them.
Cost xhop_upper(const Stored& stored, std::span<const EndSet> from, std::span<const EndSet> to) {
  const auto some = [](uint32_t set) { return 2 * set; };
  const auto all = [](uint32_t set) { return 2 * set + 1; };
  AugmentedSketch sketch(stored, from, Direction::kForward);
  Frontier frontier(size_t{2} * stored.header.set_count);
  for (const EndSet& exit : from) {
    frontier.reach(some(exit.set), exit.least);
    frontier.reach(all(exit.set), exit.greatest);
  }
  Cost upper = kInfinity;
  for (Vertex state = frontier.settle_next(); state != kNoVertex; state = frontier.settle_next(upper)) {
    const Cost reached = frontier.distance(state);
    const bool at_all = state == all(state / 2);
    for (const EndSet& entry : to) {
      if (entry.set == state / 2) upper = std::min(upper, reached + (at_all ? entry.least : entry.greatest));
    }
    sketch.for_each_hop(state / 2, [&](const Hop& hop) {
      frontier.reach(at_all ? some(hop.set) : all(hop.set), reached + (at_all ? hop.least : hop.greatest));
    });
  }
  return upper;
}

}  // namespace

Cost bsdm_cell(BlobReader& matrix, const Header& header, uint32_t row, uint32_t column) {
  return matrix.cost_at(header.bsdm_width(), uint64_t{row} * header.set_count + column);
}

Bounds find_bounds(const Stored& stored, Pruning kind, std::span<const EndSet> from,
                   std::span<const EndSet> to, double stretch) {
  if (kind == Pruning::kBsdm) {
    return {bsdm_upper(stored, from, to), bsdm_lower(stored, from, Direction::kForward),
            bsdm_lower(stored, to, Direction::kBackward)};
  }
  const Cost upper = xhop_upper(stored, from, to);
  return {upper, xhop_lower(stored, from, Direction::kForward, upper * stretch),
          xhop_lower(stored, to, Direction::kBackward, upper * stretch)};
}

}  // namespace roadnet::fragments
