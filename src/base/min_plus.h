// The inner loops of every method, in the widest vector instructions that the processor has.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

#include "base/types.h"

namespace roadnet {

// A row of stored numbers, at any alignment, and the cost of reaching it.
struct WeightedRow {
  const std::byte* numbers;
  Cost weight;
};

inline constexpr size_t kLanes = 8;

// A cost in each of several searches.
struct alignas(kLanes * sizeof(Cost)) LaneCosts {
  std::array<Cost, kLanes> of;
};

// The least lane of each of up to 16 rows, and infinity for the rest.
using LeastOfRows = std::array<LaneCosts, 2>;
LeastOfRows least_of_rows(std::span<const LaneCosts> rows);
inline constexpr size_t kRowsWorthPruning = 10;

struct LaneRows {
  const LaneCosts* rows;  // followed by their LeastOfRows, if they are worth pruning
  LaneCosts* cells;       // kLanes of them
};

// Over the finite costs of a vertex: their number, their sum, and the sum of the reciprocals of all but
// zeros.
struct Totals {
  double count = 0;
  double sum = 0;
  double reciprocals = 0;
};

// The costs between all the vertices of a front, from the row's to the column's, each with a tag. Where a
// path by way of `row` is strictly better, its tag is (row_tags[row][from] << tag_shift) + row_tags[row][to]
// + tag.
struct Elimination {
  static constexpr size_t kMostRows = 16;

  Cost* costs;
  uint64_t* tags;
  const uint64_t* row_tags;  // for `rows` rows
  Cost* scratch;             // as large as that
  size_t rows;
  size_t width;
  size_t stride;  // of all four: a multiple of kLanes, with infinite costs past the width
  uint64_t tag;
  int tag_shift;
};

struct MinPlusKernels {
  // best[j] = min(best[j], row.weight + row.numbers[j]) over all rows, for j < width.
  using Relax = void (*)(Cost* best, size_t width, const WeightedRow* rows, size_t row_count);
  Relax relax_doubles;
  Relax relax_floats;

  // The same for rows that follow each other in a table. It takes those whose bits are set in `chosen`.
  using RelaxTable = void (*)(Cost* best, size_t width, const std::byte* table, const Cost* weights,
                              uint32_t chosen);
  RelaxTable relax_table_of_doubles;
  RelaxTable relax_table_of_floats;

  // For kLanes searches at once. `arcs` lead from each of the first `rows` of the front to each later one of
  // those, and then from each to all the `borders` after them.
  using RelaxLanes = void (*)(LaneCosts* front, size_t rows, size_t borders, const std::byte* arcs);
  RelaxLanes relax_lanes_by_doubles;
  RelaxLanes relax_lanes_by_floats;
  // to[positions[i]] = min(to[positions[i]], from[i]) in each lane, for i < count.
  void (*lower_lanes_at)(LaneCosts* to, const uint16_t* positions, const LaneCosts* from, size_t count);
  // Sets them to infinity.
  void (*clear_lanes)(LaneCosts* costs, size_t count);
  // For each of the `others`, lowers lane j of its cells[i] to lane i of from[row] plus lane j of its
  // rows[row], over all rows.
  void (*join_lanes)(const LaneCosts* from, size_t rows, const LaneRows* others, size_t count);

  // The least a[j] + b[j], for j < count.
  using LeastSum = Cost (*)(const std::byte* a, const std::byte* b, size_t count);
  LeastSum least_sum_of_doubles;
  LeastSum least_sum_of_floats;
  LeastSum least_sum_of_floats_and_doubles;

  // For each of the first `rows` vertices in turn, lowers the cost between each pair of later ones to that by
  // way of it.
  void (*eliminate)(const Elimination& front);

  // Whether each cost is exactly the float that it is then stored as.
  bool (*to_floats)(const Cost* costs, size_t count, float* floats);

  // Where row.weight + row.numbers[j] < best[j], takes that sum and sets marks[j] = mark.
  using Mark = void (*)(Cost* best, uint64_t* marks, size_t width, WeightedRow row, uint64_t mark);
  Mark mark_doubles;
  Mark mark_floats;

  // Adds each of `count` rows of costs to its totals, and sets the row to infinity.
  void (*drain_totals)(Cost* rows, size_t width, Totals* totals, size_t count);
};

// All that this processor can run, the widest last.
std::vector<const MinPlusKernels*> supported_min_plus_kernels();
const MinPlusKernels& min_plus();

}  // namespace roadnet
