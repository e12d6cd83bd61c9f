#include "graph/repricing.h"

#include <bit>

#include "graph/edge_list.h"

namespace roadnet {
namespace {

// Finds rows by their ids. Unlike an IdMap it holds only their numbers, and keeps consecutive ids in
// consecutive slots, so that for the usual table it fits the processor's cache and has no collisions.
class RowsById {
 public:
  static constexpr uint32_t kNone = UINT32_MAX;

  explicit RowsById(std::span<const Edge> rows)
      : rows_(rows),
        slots_(std::bit_ceil(rows.size() + rows.size() / 2 + 2), kNone),
        bits_(std::countr_zero(slots_.size())) {
    for (uint32_t row = 0; row < rows.size(); ++row) {
      check_interrupts_at(row);
      if (const uint32_t earlier = std::exchange(slots_[slot_of(rows[row].id)], row); earlier != kNone)
        throw_repeated_id(rows[earlier], rows[row]);
    }
  }

  void prefetch(EdgeId id) const {
    if (const uint32_t row = slots_[first_slot(id)]; row != kNone) prefetch_line(&rows_[row]);
  }
  uint32_t find(EdgeId id) const { return slots_[slot_of(id)]; }

 private:
  size_t first_slot(uint64_t id) const { return (id + scramble(id >> bits_)) & (slots_.size() - 1); }
  size_t slot_of(EdgeId id) const {
    size_t slot = first_slot(id);
    while (slots_[slot] != kNone && rows_[slots_[slot]].id != id)
      slot = (slot + (scramble(id) | 1)) & (slots_.size() - 1);
    return slot;
  }

  std::span<const Edge> rows_;
  std::vector<uint32_t> slots_;
  int bits_;
};

constexpr uint8_t kAtSource = 1;
constexpr uint8_t kAtTarget = 2;

// Which of the row's ends a half-edge is; 0 if neither.
uint8_t end_of(const Edge& row, VertexId owner, bool is_loop) {
  if ((row.source == row.target) != is_loop) return 0;
  return (row.source == owner ? kAtSource : 0) | (row.target == owner ? kAtTarget : 0);
}

std::vector<Vertex> ends_of(const StoredGraph& graph, std::span<const Edge> rows) {
  constexpr size_t kAhead = 4;
  std::vector<Vertex> ends;
  for (size_t i = 0; i < rows.size(); ++i) {
    check_interrupts_at(i);
    if (i + kAhead < rows.size()) prefetch_look_up(*graph.store, graph.header, rows[i + kAhead].source);
    if (i + kAhead < rows.size()) prefetch_look_up(*graph.store, graph.header, rows[i + kAhead].target);
    ends.insert(ends.end(), {graph.find(rows[i].source), graph.find(rows[i].target)});
  }
  std::erase(ends, kNoVertex);
  sort_without_repeats(ends);
  return ends;
}

}  // namespace

void Repricing::open(uint32_t number) {
  flush();
  check_interrupts();
  group_.read(graph_, number);
  if (look_ahead) look_ahead(group_.halves);
  mode_ == kAnew ? costs_.assign(group_.halves.size(), {})
                 : read_group_costs(graph_, number, group_.halves.size(), costs_);
  number_ = number;
  is_dirty_ = mode_ == kAnew;
}

void Repricing::note(EdgeEnds ends) {
  changes_.changed.push_back(ends);
  changes_.is_wholesale =
      mode_ != kCompareOnly && changes_.changed.size() > most_changes_to_list(graph_.header);
}

void Repricing::flush() {
  if (std::exchange(is_dirty_, false) && mode_ != kCompareOnly)
    write_group_costs(*graph_.costs, graph_.header, number_, costs_);
}

// A half-edge looks only at its own end of the row. The edge is the row's if both its halves are.
Misfits reprice_edges(const StoredGraph& graph, std::span<const Edge> rows, RowScope scope,
                      Repricing::Mode mode, GraphChanges& changes) {
  const RowsById by_id(rows);
  std::vector<uint8_t> found_ends(rows.size());
  Misfits misfits;
  const auto price = [&](Vertex vertex, VertexId id, const HalfLink& half, HalfCosts& costs) {
    const uint32_t number = by_id.find(half.edge);
    const uint8_t end = number == RowsById::kNone ? 0 : end_of(rows[number], id, half.other == vertex);
    if (end == 0) {
      if (scope == RowScope::kWholeTable) misfits.stored.push_back({misfits.example = half.edge, id, id});
      return;
    }
    found_ends[number] |= end;
    const Edge& row = rows[number];
    const HalfCosts before = std::exchange(costs, end == kAtTarget ? HalfCosts{row.reverse_cost, row.cost}
                                                                   : HalfCosts{row.cost, row.reverse_cost});
    if (before == costs) return;
    misfits.example = half.edge;
    if (mode == Repricing::kUpdate && ((before.out == kInfinity) != (costs.out == kInfinity) ||
                                       (before.in == kInfinity) != (costs.in == kInfinity)))
      misfits.reopened.push_back(vertex);
  };
  Repricing repricing(graph, mode, changes);
  if (scope == RowScope::kSome) {
    repricing.some(ends_of(graph, rows), price);
  } else {
    repricing.look_ahead = [&](std::span<const HalfLink> halves) {
      for (const HalfLink& half : halves) by_id.prefetch(half.edge);
    };
    repricing.all(price);
  }
  for (size_t number = 0; number < rows.size(); ++number) {
    if (found_ends[number] != (kAtSource | kAtTarget)) misfits.rows.push_back(rows[number]);
  }
  sort_and_check_ids(misfits.rows);
  if (!misfits.rows.empty()) misfits.example = misfits.rows.back().id;
  return misfits;
}

}  // namespace roadnet
