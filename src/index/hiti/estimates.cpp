#include "index/hiti/estimates.h"

#include "base/rounding.h"

namespace roadnet::hiti {
namespace {

// Smaller groups give closer bounds, and more rows to read for them. These three are part of the format, as
// verify builds the rows again.
constexpr Vertex kMostInGroup = 32;
constexpr uint64_t kMostNumbersForEachWithinEdge = 2;
constexpr uint64_t kNumbersInAnyCase = 4096;

// Halves the run where its vertices lie furthest apart, which is by the cells below.
void add_groups(std::span<const uint32_t> apart, Vertex first, Vertex end, std::vector<Vertex>& firsts) {
  if (end - first <= kMostInGroup) {
    if (first < end) firsts.push_back(first);
    return;
  }
  const Vertex margin = (end - first) / 4;
  const auto merit = [&](Vertex cut) { return std::pair(apart[cut], std::min(cut - first, end - cut)); };
  Vertex best = first + margin;
  for (Vertex cut = best; cut <= end - margin; ++cut) best = merit(cut) > merit(best) ? cut : best;
  add_groups(apart, first, best, firsts);
  add_groups(apart, best, end, firsts);
}

void put_row(CellSearch& search, std::span<const Vertex> starts, ByteWriter& out) {
  check_interrupts();
  search.restart();
  for (const Vertex start : starts) search.start_at(start, 0);
  Goal anywhere;
  search.run(anywhere);
  std::vector<float> row(search.cell().head().vertices);
  for (Vertex vertex = 0; vertex < row.size(); ++vertex) row[vertex] = rounded_down(search.distance(vertex));
  out.put_all(row);
}

}  // namespace

ByteWriter build_estimates(ChunkStore& store, Bytes contents, std::span<const uint32_t> apart) {
  CellSearch backward(Cell(store, contents), Direction::kBackward);
  Cell& cell = backward.cell();
  assert(!cell.is_leaf() && apart.size() == cell.head().vertices);
  std::vector<Vertex> firsts;
  uint64_t within_edges = 0;
  for (uint32_t number = 0; number < cell.child_count(); ++number) {
    const Cell::Child child = cell.child(number);
    add_groups(apart, child.first, child.first + child.size, firsts);
    within_edges += uint64_t{child.size} * child.size;
  }
  ByteWriter out;
  if (firsts.size() * apart.size() > kMostNumbersForEachWithinEdge * within_edges + kNumbersInAnyCase)
    return out;
  out.put(static_cast<uint32_t>(firsts.size()));
  out.put_all(firsts);

  std::vector<Vertex> starts(cell.head().boundary);
  for (uint32_t number = 0; number < starts.size(); ++number) starts[number] = cell.boundary(number);
  put_row(backward, starts, out);
  CellSearch forward(Cell(store, contents), Direction::kForward);
  put_row(forward, starts, out);
  firsts.push_back(cell.head().vertices);
  for (size_t group = 0; group + 1 < firsts.size(); ++group) {
    starts.resize(firsts[group + 1] - firsts[group]);
    std::iota(starts.begin(), starts.end(), firsts[group]);
    put_row(backward, starts, out);
  }
  return out;
}

std::optional<Estimates> Estimates::of(ChunkStore& store, const Cell& cell) {
  if (cell.is_leaf()) return std::nullopt;
  const ChunkKey after_trees =
      chunk_key(cell_key(cell.head().ref.serial), cell.bytes() / kChunkBytes % kMaxParts);
  if (store.read(after_trees).bytes().size() <= cell.bytes() % kChunkBytes) return std::nullopt;
  return Estimates(store, cell);
}

Estimates::Estimates(ChunkStore& store, const Cell& cell)
    : cell_(cell), blob_(store, cell_key(cell.head().ref.serial)), offset_(cell.bytes()) {
  blob_.copy(offset_ + sizeof(uint32_t), blob_.at<uint32_t>(offset_), group_firsts_);
  cell.require(group_firsts_.empty() ? cell.head().vertices == 0
                                     : group_firsts_.front() == 0 && std::ranges::is_sorted(group_firsts_),
               "A cell's groups are impossible.");
}

void Estimates::take_row(uint64_t row, Cost weight, std::vector<Cost>& estimates) {
  if (weight == kInfinity || estimates.empty()) return;
  const WeightedRow numbers{blob_.view(row_offset(row), estimates.size() * sizeof(float)), weight};
  min_plus().relax_floats(estimates.data(), estimates.size(), &numbers, 1);
  numbers_read_ += estimates.size();
}

// A route either stays in the cell until it last comes into a target by some group, or leaves the cell. To
// end in a target after that, it must come back from the boundary.
std::vector<Cost> Estimates::to_ends(std::span<const Goal::Target> targets, Cost elsewhere) {
  const bool can_leave = cell_.head().boundary > 0;
  Cost after_leaving = can_leave ? elsewhere : kInfinity;
  std::vector<Cost> from_group(group_firsts_.size(), kInfinity);
  for (const Goal::Target& target : targets) {
    const Vertex first = cell_.child_with(target.child, target.costs.size()).first;
    for (Vertex i = 0; i < target.costs.size(); ++i) {
      Cost& least =
          from_group[std::ranges::upper_bound(group_firsts_, first + i) - group_firsts_.begin() - 1];
      least = std::min(least, target.costs[i]);
      if (!can_leave) continue;
      const Cost back_in =
          blob_.at<float>(row_offset(kFromBoundaryRow) + uint64_t{first + i} * sizeof(float));
      after_leaving = std::min(after_leaving, back_in + target.costs[i]);
      ++numbers_read_;
    }
  }
  std::vector<Cost> estimates(cell_.head().vertices, kInfinity);
  take_row(kToBoundaryRow, after_leaving, estimates);
  for (size_t group = 0; group < from_group.size(); ++group)
    take_row(kFirstGroupRow + group, from_group[group], estimates);
  return estimates;
}

std::vector<Cost> Estimates::from_outside(Cost outside) {
  std::vector<Cost> estimates(cell_.head().vertices, kInfinity);
  take_row(kFromBoundaryRow, outside, estimates);
  return estimates;
}

}  // namespace roadnet::hiti
