// Distances to many vertices. Each source climbs to the core and searches all of it. The removed vertices are
// then visited by rank, and each takes the least over its arriving arcs, which come from smaller ranks and so
// are final. A matrix visits only the ranks that its targets depend on.
#include "index/hod/sweep.h"

#include "base/min_plus.h"
#include "index/hod/ascent.h"

namespace roadnet::hod {
namespace {

constexpr uint32_t kNoRow = UINT32_MAX;
constexpr size_t kMatrixLanes = 16;
constexpr size_t kMatrixTableBytes = size_t{32} << 20;

class Sweep {
 public:
  // `rows` gives each rank's row of the table. If a rank has one, so must the tails of its arriving arcs.
  Sweep(const Stored& stored, Direction direction, const LargeVector<uint32_t>& rows)
      : stored_(stored),
        rows_(rows),
        ranks_(stored),
        ascent_(stored, direction),
        inwards_(stored, opposite(direction)) {}

  // The sources from `first` on get the lanes.
  void run(const EndpointLists& sources, size_t first, DistanceTable& table) {
    for (size_t lane = 0; lane < std::min(table.lanes(), sources.size() - first); ++lane) {
      ascent_.climb(sources[first + lane], ranks_);
      while (ascent_.step([](Rank, Cost) {})) {
      }
      for (const Rank rank : ascent_.frontier().reached()) {
        if (rows_[rank] != kNoRow) table.of(rows_[rank])[lane] = ascent_.frontier().distance(rank);
      }
    }
    for (Rank rank = stored_.header.core_size; rank < rows_.size(); ++rank) {
      check_interrupts_at(rank);
      if (rows_[rank] != kNoRow) settle(rank, table);
    }
  }

 private:
  void settle(Rank rank, DistanceTable& table) {
    Cost* best = table.of(rows_[rank]);
    if (table.lanes() == 1) {
      Cost least = *best;
      inwards_.for_each_arc(
          rank, [&](const Arc& arc) { least = std::min(least, *table.of(rows_[arc.other]) + arc.cost); });
      *best = least;
      return;
    }
    arriving_.clear();
    inwards_.for_each_arc(rank, [&](const Arc& arc) {
      arriving_.push_back({reinterpret_cast<const std::byte*>(table.of(rows_[arc.other])), arc.cost});
    });
    kernels_.relax_doubles(best, table.lanes(), arriving_.data(), arriving_.size());
  }

  const Stored& stored_;
  const LargeVector<uint32_t>& rows_;
  RankReader ranks_;
  Ascent ascent_;
  ArcReader inwards_;
  const MinPlusKernels& kernels_ = min_plus();
  std::vector<WeightedRow> arriving_;
};

// Numbers the rows of the marked ranks and of all that they depend on. Returns how many there are.
uint32_t select_above(const Stored& stored, LargeVector<uint32_t>& rows) {
  ArcReader inwards(stored, Direction::kBackward);
  uint32_t count = 0;
  for (auto rank = static_cast<Rank>(rows.size()); rank-- > 0;) {
    check_interrupts_at(rank);
    if (rows[rank] == kNoRow) continue;
    rows[rank] = count++;
    if (rank >= stored.header.core_size)
      inwards.for_each_arc(rank, [&](const Arc& arc) { rows[arc.other] = 0; });
  }
  return count;
}

}  // namespace

void sweep(const Stored& stored, const EndpointLists& sources, Direction direction, DistanceTable& table) {
  const Scanning scanning(*stored.store);
  LargeVector<uint32_t> rows(stored.header.vertex_count);
  RankReader ranks(stored);
  for (Rank rank = 0; rank < rows.size(); ++rank) {
    check_interrupts_at(rank);
    rows[rank] = ranks.vertex_at(rank);
  }
  Sweep(stored, direction, rows).run(sources, 0, table);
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
    restricted.run(sources, first, table);
    for (size_t lane = 0; lane < std::min(lanes, sources.size() - first); ++lane) {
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
