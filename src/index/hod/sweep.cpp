// Distances to many vertices. Each source climbs to the core and searches all of it. The removed vertices are
// then visited by rank, and each takes the least over its arriving arcs, which come from smaller ranks and so
// are final. A matrix visits only the ranks that its targets depend on.
#include "index/hod/sweep.h"

#include "base/min_plus.h"
#include "index/hod/ascent.h"
#include "index/hod/core.h"

namespace roadnet::hod {
namespace {

constexpr uint32_t kNoRow = UINT32_MAX;
constexpr size_t kMatrixLanes = 16;
constexpr size_t kMatrixTableBytes = size_t{32} << 20;

// A table has the ranks in their order, so the core, which most arcs come from, is together at its start.
class Sweep {
 public:
  // `rows` gives each rank's row, or is empty if all have one. All the core must, and with any other rank the
  // tails of its arriving arcs.
  Sweep(const Stored& stored, Direction direction, std::span<const uint32_t> rows = {})
      : stored_(stored),
        rows_(rows),
        ranks_(stored),
        ascent_(stored, direction),
        core_(stored, direction),
        inwards_(stored, opposite(direction)) {
    stored.store->require(stored.header.core_size <= stored.header.vertex_count, "Its core is too large.");
  }

  void climb(Endpoints sources, DistanceTable& table, size_t lane) {
    ascent_.climb(sources, ranks_);
    for (const Rank rank : ascent_.frontier().reached()) {
      if (row_of(rank) != kNoRow) table.of(row_of(rank))[lane] = ascent_.frontier().distance(rank);
    }
  }

  // After a climb in each of the first `lanes` lanes.
  void descend(DistanceTable& table, size_t lanes) {
    core_.run(table, lanes);
    for (Rank rank = stored_.header.core_size; rank < stored_.header.vertex_count; ++rank) {
      check_interrupts_at(rank);
      if (row_of(rank) != kNoRow) settle(rank, table, lanes);
    }
  }

  // Calls visit(rank, vertex) for all.
  template <class Visit>
  void for_each_rank(Visit&& visit) {
    for (Rank rank = 0; rank < stored_.header.vertex_count; ++rank) {
      check_interrupts_at(rank);
      visit(rank, ranks_.vertex_at(rank));
    }
  }

 private:
  uint32_t row_of(Rank rank) const { return rows_.empty() ? rank : rows_[rank]; }

  void settle(Rank rank, DistanceTable& table, size_t lanes) {
    Cost* best = table.of(row_of(rank));
    if (lanes == 1) {
      Cost least = *best;
      inwards_.for_each_arc(
          rank, [&](const Arc& arc) { least = std::min(least, *table.of(row_of(arc.other)) + arc.cost); });
      *best = least;
      return;
    }
    arriving_.clear();
    inwards_.for_each_arc(rank, [&](const Arc& arc) {
      arriving_.push_back({reinterpret_cast<const std::byte*>(table.of(row_of(arc.other))), arc.cost});
    });
    kernels_.relax_doubles(best, lanes, arriving_.data(), arriving_.size());
  }

  const Stored& stored_;
  std::span<const uint32_t> rows_;
  RankReader ranks_;
  Ascent ascent_;
  CoreSearch core_;
  ArcReader inwards_;
  const MinPlusKernels& kernels_ = min_plus();
  std::vector<WeightedRow> arriving_;
};

class TableSweep : public LaneSweep {
 public:
  TableSweep(const Stored& stored, uint64_t edges, Direction direction, size_t lanes)
      : stored_(stored), edges_(edges), sweep_(stored, direction), lanes_(lanes) {}

  size_t lanes() const override { return lanes_; }
  uint64_t least_work() const override { return edges_ / (4 * lanes_ + 8); }

  void run(const EndpointLists& sources, Cost /*max_cost*/, const Visitor& visit) override {
    assert(sources.size() <= lanes_);
    if (!table_) table_.emplace(stored_.header.vertex_count, lanes_);
    DistanceTable& table = *table_;
    const Scanning scanning(*stored_.store);
    for (size_t lane = 0; lane < sources.size(); ++lane) sweep_.climb(sources[lane], table, lane);
    sweep_.descend(table, sources.size());
    sweep_.for_each_rank([&](Rank rank, Vertex vertex) {
      visit(vertex, {table.of(rank), sources.size()});
      std::fill_n(table.of(rank), sources.size(), kInfinity);
    });
  }

 private:
  const Stored& stored_;
  uint64_t edges_;
  Sweep sweep_;
  size_t lanes_;
  std::optional<DistanceTable> table_;
};

// Numbers the rows of the core, of the marked ranks and of all that they depend on. Returns how many there
// are.
uint32_t select_above(const Stored& stored, LargeVector<uint32_t>& rows) {
  ArcReader inwards(stored, Direction::kBackward);
  for (auto rank = static_cast<Rank>(rows.size()); rank-- > stored.header.core_size;) {
    check_interrupts_at(rank);
    if (rows[rank] != kNoRow) inwards.for_each_arc(rank, [&](const Arc& arc) { rows[arc.other] = 0; });
  }
  uint32_t count = 0;
  for (Rank rank = 0; rank < rows.size(); ++rank) {
    if (rank < stored.header.core_size || rows[rank] != kNoRow) rows[rank] = count++;
  }
  return count;
}

}  // namespace

void sweep(const Stored& stored, Endpoints sources, Direction direction, DistanceTable& table) {
  assert(table.lanes() == 1);
  const Scanning scanning(*stored.store);
  DistanceTable by_rank(stored.header.vertex_count, 1);
  Sweep whole(stored, direction);
  whole.climb(sources, by_rank, 0);
  whole.descend(by_rank, 1);
  whole.for_each_rank([&](Rank rank, Vertex vertex) { *table.of(vertex) = *by_rank.of(rank); });
}

std::unique_ptr<LaneSweep> lane_sweep(const Stored& stored, const GraphHeader& graph, Direction direction,
                                      size_t lanes) {
  return std::make_unique<TableSweep>(stored, graph.edge_count, direction, lanes);
}

void distance_matrix(const Stored& stored, const EndpointLists& sources, const EndpointLists& targets,
                     const RowSink& sink) {
  LargeVector<uint32_t> rows(stored.header.vertex_count, kNoRow);
  std::vector<Rank> target_ranks(targets.values.size());
  RankReader ranks(stored);
  for (size_t i = 0; i < target_ranks.size(); ++i) {
    check_interrupts_at(i);
    rows[target_ranks[i] = ranks.rank_of(targets.values[i].vertex)] = 0;
  }
  const size_t selected = select_above(stored, rows);
  const size_t lanes =
      std::min({sources.size(), kMatrixLanes, kMatrixTableBytes / sizeof(Cost) / (selected + 1) + 1});
  DistanceTable table(selected, lanes);
  Sweep restricted(stored, Direction::kForward, rows);
  std::vector<Cost> row(targets.size());
  for (size_t first = 0; first < sources.size(); first += lanes) {
    table.clear();
    const size_t count = std::min(lanes, sources.size() - first);
    for (size_t lane = 0; lane < count; ++lane) restricted.climb(sources[first + lane], table, lane);
    restricted.descend(table, count);
    for (size_t lane = 0; lane < count; ++lane) {
      for (size_t i = 0; i < targets.size(); ++i) {
        row[i] = kInfinity;
        for (size_t end = targets.first[i]; end < targets.first[i + 1]; ++end)
          row[i] = std::min(row[i], table.of(rows[target_ranks[end]])[lane] + targets.values[end].cost);
      }
      sink(first + lane, row);
    }
  }
}

}  // namespace roadnet::hod
