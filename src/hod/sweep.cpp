#include "hod/sweep.h"

#include "base/min_plus.h"
#include "hod/ascent.h"

namespace roadnet::hod {
namespace {

constexpr uint32_t kNoRow = UINT32_MAX;
constexpr size_t kMatrixLanes = 16;
constexpr size_t kMatrixTableBytes = size_t{32} << 20;

class Sweep {
 public:
  // `rows` gives each place's row of the table. With a place, it holds all those that its arcs arrive from.
  Sweep(const Stored& stored, Direction direction, const LargeVector<uint32_t>& rows)
      : stored_(stored),
        rows_(rows),
        places_(stored),
        ascent_(stored, direction),
        inwards_(stored, opposite(direction)) {}

  void run(std::span<const Vertex> sources, DistanceTable& table) {
    for (size_t lane = 0; lane < sources.size(); ++lane) {
      if (sources[lane] == kNoVertex) continue;
      ascent_.climb(places_.place_of(sources[lane]));
      while (ascent_.step([](Place, Cost) {})) {
      }
      for (const Place place : ascent_.frontier().reached()) {
        if (rows_[place] != kNoRow) table.of(rows_[place])[lane] = ascent_.frontier().distance(place);
      }
    }
    for (Place place = stored_.header.core_size; place < rows_.size(); ++place) {
      check_interrupts_at(place);
      if (rows_[place] != kNoRow) settle(place, table);
    }
  }

 private:
  void settle(Place place, DistanceTable& table) {
    Cost* best = table.of(rows_[place]);
    if (table.lanes() == 1) {
      Cost least = *best;
      inwards_.for_each_arc(
          place, [&](const Arc& arc) { least = std::min(least, *table.of(rows_[arc.other]) + arc.cost); });
      *best = least;
      return;
    }
    arriving_.clear();
    inwards_.for_each_arc(place, [&](const Arc& arc) {
      arriving_.push_back({reinterpret_cast<const std::byte*>(table.of(rows_[arc.other])), arc.cost});
    });
    kernels_.relax_doubles(best, table.lanes(), arriving_.data(), arriving_.size());
  }

  const Stored& stored_;
  const LargeVector<uint32_t>& rows_;
  PlaceReader places_;
  Ascent ascent_;
  ArcReader inwards_;
  const MinPlusKernels& kernels_ = min_plus();
  std::vector<WeightedRow> arriving_;
};

// Gives a row to each of the places that have one already, and to all above them. Returns their number.
uint32_t select_above(const Stored& stored, LargeVector<uint32_t>& rows) {
  ArcReader inwards(stored, Direction::kBackward);
  uint32_t count = 0;
  for (auto place = static_cast<Place>(rows.size()); place-- > 0;) {
    check_interrupts_at(place);
    if (rows[place] == kNoRow) continue;
    rows[place] = count++;
    if (place >= stored.header.core_size)
      inwards.for_each_arc(place, [&](const Arc& arc) { rows[arc.other] = 0; });
  }
  return count;
}

}  // namespace

void sweep(const Stored& stored, std::span<const Vertex> sources, Direction direction, DistanceTable& table) {
  const Scanning scanning(*stored.store);
  LargeVector<uint32_t> rows(stored.header.vertex_count);
  PlaceReader places(stored);
  for (Place place = 0; place < rows.size(); ++place) {
    check_interrupts_at(place);
    rows[place] = places.vertex_at(place);
  }
  Sweep(stored, direction, rows).run(sources, table);
}

void distance_matrix(const Stored& stored, std::span<const Vertex> sources, std::span<const Vertex> targets,
                     const RowSink& sink) {
  LargeVector<uint32_t> rows(stored.header.vertex_count, kNoRow);
  std::vector<Place> target_places(targets.size(), kNoPlace);
  PlaceReader places(stored);
  for (size_t i = 0; i < targets.size(); ++i) {
    check_interrupts_at(i);
    if (targets[i] != kNoVertex) rows[target_places[i] = places.place_of(targets[i])] = 0;
  }
  const size_t selected = select_above(stored, rows);
  const size_t lanes =
      std::min({sources.size(), kMatrixLanes, kMatrixTableBytes / sizeof(Cost) / (selected + 1) + 1});
  DistanceTable table(selected, lanes);
  Sweep restricted(stored, Direction::kForward, rows);
  std::vector<Cost> row(targets.size());
  for (size_t first = 0; first < sources.size(); first += lanes) {
    const std::span<const Vertex> batch = sources.subspan(first, std::min(lanes, sources.size() - first));
    table.clear();
    restricted.run(batch, table);
    for (size_t lane = 0; lane < batch.size(); ++lane) {
      for (size_t i = 0; i < targets.size(); ++i) {
        row[i] = target_places[i] == kNoPlace ? kInfinity : table.of(rows[target_places[i]])[lane];
      }
      sink(first + lane, row);
    }
  }
}

}  // namespace roadnet::hod
