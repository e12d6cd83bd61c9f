#include "base/min_plus.h"

#include <algorithm>
#include <array>
#include <bit>
#include <utility>

#include "base/bytes.h"

// Highway compiles this file once for each instruction set. ARM gets NEON alone: g++ 12 crashes on SVE's
// header after a precompiled one.
#define HWY_DISABLED_TARGETS (HWY_SSSE3 | HWY_SSE4 | HWY_SVE | HWY_SVE2 | HWY_SVE_256 | HWY_SVE2_128)
#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "base/min_plus.cpp"
#include <hwy/foreach_target.h>
//
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace roadnet::HWY_NAMESPACE {
namespace {

namespace hn = hwy::HWY_NAMESPACE;
using Costs = hn::ScalableTag<Cost>;

template <class Number>
HWY_INLINE hn::Vec<Costs> as_costs(hn::Vec<hn::Rebind<Number, Costs>> numbers) {
  if constexpr (sizeof(Number) == sizeof(Cost)) {
    return numbers;
  } else {
    return hn::PromoteTo(Costs(), numbers);
  }
}

template <class Number>
HWY_INLINE hn::Vec<Costs> costs_at(const std::byte* stored, size_t column) {
  const auto* numbers = reinterpret_cast<const Number*>(stored + column * sizeof(Number));
  return as_costs<Number>(hn::LoadU(hn::Rebind<Number, Costs>(), numbers));
}

template <class Number>
HWY_INLINE hn::Vec<Costs> sums_at(const WeightedRow& row, size_t column) {
  return hn::Add(hn::Set(Costs(), row.weight), costs_at<Number>(row.numbers, column));
}

// Both give a function that calls another for each row.
HWY_INLINE auto first_rows(size_t count) {
  return [count](auto take) {
    for (size_t row = 0; row < count; ++row) take(row);
  };
}
HWY_INLINE auto rows_in(uint32_t bits) {
  return [bits](auto take) {
    for (uint32_t left = bits; left != 0; left &= left - 1) take(static_cast<size_t>(std::countr_zero(left)));
  };
}

// Rows of fewer costs than a vector has lanes.
template <class Number, class ForEachRow>
HWY_INLINE void relax_narrow_rows(Cost* best, size_t width, ForEachRow for_each_row) {
#if HWY_MEM_OPS_MIGHT_FAULT || HWY_TARGET != HWY_AVX3
  for_each_row([&](const WeightedRow& row) {
    for (size_t j = 0; j < width; ++j) best[j] = std::min(best[j], row.weight + load<Number>(row.numbers, j));
  });
#else
  const Costs costs;
  const hn::Rebind<Number, Costs> numbers;
  auto least = hn::MaskedLoad(hn::FirstN(costs, width), costs, best);
  for_each_row([&](const WeightedRow& row) {
    const auto stored =
        hn::MaskedLoad(hn::FirstN(numbers, width), numbers, reinterpret_cast<const Number*>(row.numbers));
    least = hn::Min(least, hn::Add(hn::Set(costs, row.weight), as_costs<Number>(stored)));
  });
  hn::BlendedStore(least, hn::FirstN(costs, width), costs, best);
#endif
}

// Keeps a tile of columns in registers over all rows. Taking a minimum twice is harmless, so the last tile
// overlaps the one before it and nothing is read past the end of a row.
template <class Number, class ForEachRow>
HWY_INLINE void relax_rows(Cost* best, size_t width, ForEachRow for_each_row) {
  const Costs costs;
  const size_t lanes = hn::Lanes(costs);
  if (width < lanes) return relax_narrow_rows<Number>(best, width, for_each_row);
  const size_t last = width - lanes;
  size_t start = 0;
  for (; start + 2 * lanes < width; start += 4 * lanes) {
    const size_t second = start + lanes;
    const size_t third = std::min(start + 2 * lanes, last);
    const size_t fourth = std::min(start + 3 * lanes, last);
    auto a = hn::LoadU(costs, best + start);
    auto b = hn::LoadU(costs, best + second);
    auto c = hn::LoadU(costs, best + third);
    auto d = hn::LoadU(costs, best + fourth);
    for_each_row([&](const WeightedRow& row) {
      a = hn::Min(a, sums_at<Number>(row, start));
      b = hn::Min(b, sums_at<Number>(row, second));
      c = hn::Min(c, sums_at<Number>(row, third));
      d = hn::Min(d, sums_at<Number>(row, fourth));
    });
    hn::StoreU(a, costs, best + start);
    hn::StoreU(b, costs, best + second);
    hn::StoreU(c, costs, best + third);
    hn::StoreU(d, costs, best + fourth);
  }
  if (start >= width) return;
  start = std::min(start, last);
  auto a = hn::LoadU(costs, best + start);
  auto b = hn::LoadU(costs, best + last);
  for_each_row([&](const WeightedRow& row) {
    a = hn::Min(a, sums_at<Number>(row, start));
    b = hn::Min(b, sums_at<Number>(row, last));
  });
  hn::StoreU(a, costs, best + start);
  hn::StoreU(b, costs, best + last);
}

template <class Number>
[[gnu::flatten]] void relax(Cost* best, size_t width, const WeightedRow* rows, size_t row_count) {
  relax_rows<Number>(best, width, [&](auto take) {
    for (size_t row = 0; row < row_count; ++row) take(rows[row]);
  });
}

template <class Number>
[[gnu::flatten]] void relax_table(Cost* best, size_t width, const std::byte* table, const Cost* weights,
                                  uint32_t chosen) {
  relax_rows<Number>(best, width, [&](auto take) {
    rows_in(chosen)([&](size_t row) {
      take(WeightedRow{table + row * width * sizeof(Number), weights[row]});
    });
  });
}

// Narrower vectors take the lanes in several turns.
using Lanes = hn::CappedTag<Cost, kLanes>;
constexpr size_t kLaneStep = hn::MaxLanes(Lanes());

HWY_INLINE hn::Vec<Lanes> load_lanes(const LaneCosts& costs, size_t lane) {
  return hn::Load(Lanes(), &costs.of[lane]);
}
HWY_INLINE void store_lanes(hn::Vec<Lanes> values, LaneCosts& costs, size_t lane) {
  hn::Store(values, Lanes(), &costs.of[lane]);
}

// Lowers each of kCount results by the sum of a row and a weight, which weight_of(row, result) gives.
template <size_t kCount, class ForEachRow, class WeightOf>
HWY_INLINE void lower_by_rows(LaneCosts* results, const LaneCosts* rows, ForEachRow for_each_row,
                              WeightOf weight_of) {
  for (size_t lane = 0; lane < kLanes; lane += kLaneStep) {
    hn::Vec<Lanes> least[kCount];  // NOLINT(modernize-avoid-c-arrays): a template would drop the alignment
#pragma GCC unroll 8
    for (size_t i = 0; i < kCount; ++i) least[i] = load_lanes(results[i], lane);
    for_each_row([&](size_t row) {
      const auto costs = load_lanes(rows[row], lane);
#pragma GCC unroll 8
      for (size_t i = 0; i < kCount; ++i)
        least[i] = hn::Min(least[i], hn::Add(costs, hn::Set(Lanes(), weight_of(row, i))));
    });
#pragma GCC unroll 8
    for (size_t i = 0; i < kCount; ++i) store_lanes(least[i], results[i], lane);
  }
}

template <class Number>
[[gnu::flatten]] void relax_lanes(LaneCosts* front, size_t rows, size_t borders, const std::byte* arcs) {
  constexpr size_t kAtOnce = 4;
  size_t arc = 0;
  for (size_t row = 0; row < rows; ++row) {
    for (size_t column = row + 1; column < rows; ++column, ++arc)
      lower_by_rows<1>(front + column, front + row, first_rows(1),
                       [&](size_t, size_t) { return load<Number>(arcs, arc); });
  }
  size_t start = 0;
  const auto weight_of = [&](size_t row, size_t i) {
    return load<Number>(arcs, arc + row * borders + start + i);
  };
  for (size_t done = 0; borders >= kAtOnce && done < borders; done += kAtOnce) {
    start = std::min(done, borders - kAtOnce);
    lower_by_rows<kAtOnce>(front + rows + start, front, first_rows(rows), weight_of);
  }
  for (; borders < kAtOnce && start < borders; ++start)
    lower_by_rows<1>(front + rows + start, front, first_rows(rows), weight_of);
}

void lower_lanes_at(LaneCosts* to, const uint16_t* positions, const LaneCosts* from, size_t count) {
  for (size_t i = 0; i < count; ++i) {
    for (size_t lane = 0; lane < kLanes; lane += kLaneStep)
      store_lanes(hn::Min(load_lanes(to[positions[i]], lane), load_lanes(from[i], lane)), to[positions[i]],
                  lane);
  }
}

void clear_lanes(LaneCosts* costs, size_t count) {
  for (size_t i = 0; i < count; ++i) {
    for (size_t lane = 0; lane < kLanes; lane += kLaneStep)
      store_lanes(hn::Set(Lanes(), kInfinity), costs[i], lane);
  }
}

// A bit for each row whose least sum is below the greatest of the cells.
HWY_INLINE uint32_t promising_rows(const LaneCosts* least, const LaneCosts* other_least,
                                   const LaneCosts* cells) {
  auto most = hn::Zero(Lanes());
#pragma GCC unroll 8
  for (size_t i = 0; i < kLanes; ++i) {
    for (size_t lane = 0; lane < kLanes; lane += kLaneStep) most = hn::Max(most, load_lanes(cells[i], lane));
  }
  most = hn::MaxOfLanes(Lanes(), most);
  uint32_t promising = 0;
#pragma GCC unroll 4
  for (size_t row = 0; row < 2 * kLanes; row += kLaneStep) {
    const auto sums = hn::Add(load_lanes(least[row / kLanes], row % kLanes),
                              load_lanes(other_least[row / kLanes], row % kLanes));
    std::array<uint8_t, 8> bits{};
    hn::StoreMaskBits(Lanes(), hn::Lt(sums, most), bits.data());
    promising |= uint32_t{bits[0]} << row;
  }
  return promising;
}

[[gnu::flatten]] void join_lanes(const LaneCosts* from, size_t rows, const LaneRows* others, size_t count) {
  const bool prunes = rows >= kRowsWorthPruning;
  const LeastOfRows least = least_of_rows({from, prunes ? rows : 0});
  const auto choose = [&](const LaneRows& other) {
    return prunes ? promising_rows(least.data(), other.rows + rows, other.cells) : (1U << rows) - 1;
  };
  uint32_t next = count > 0 ? choose(others[0]) : 0;
  for (size_t at = 0; at < count; ++at) {
    const uint32_t chosen = std::exchange(next, at + 1 < count ? choose(others[at + 1]) : 0);
    if (chosen == 0) continue;
    lower_by_rows<kLanes>(others[at].cells, others[at].rows, rows_in(chosen),
                          [&](size_t row, size_t i) { return from[row].of[i]; });
  }
}

template <class Number, class Other = Number>
Cost least_sum(const std::byte* a, const std::byte* b, size_t count) {
  const Costs costs;
  const size_t lanes = hn::Lanes(costs);
  if (count < lanes) {
    Cost least = kInfinity;
    for (size_t j = 0; j < count; ++j) least = std::min(least, Cost{load<Number>(a, j)} + load<Other>(b, j));
    return least;
  }
  auto least = hn::Set(costs, kInfinity);
  for (size_t start = 0; start < count; start += lanes) {
    const size_t j = std::min(start, count - lanes);
    least = hn::Min(least, hn::Add(costs_at<Number>(a, j), costs_at<Other>(b, j)));
  }
  // Highway's portable MinOfLanes turns infinity into the largest finite number.
  std::array<Cost, hn::MaxLanes(Costs())> each{};
  hn::StoreU(least, costs, each.data());
  return *std::min_element(each.begin(), each.begin() + lanes);
}

// One vertex at a time takes all the rows before it. Its costs to the rows themselves depend on each other,
// but the rest can stay in registers meanwhile. `scratch` has each row's costs to the later vertices only.
void eliminate(const Elimination& front) {
  const Costs costs;
  const hn::RebindToUnsigned<Costs> words;
  const size_t lanes = hn::Lanes(costs);
  const size_t stride = front.stride;
  const size_t past_rows = (front.rows + lanes - 1) / lanes * lanes;
  struct Way {
    size_t offset;  // of its row
    Cost cost;
    uint64_t tag;
  };
  std::array<Way, Elimination::kMostRows> ways;
  for (size_t from = 0; from < front.width; ++from) {
    Cost* best = front.costs + from * stride;
    uint64_t* tags = front.tags + from * stride;
    const auto relax = [&](size_t column, const Way* first, const Way* end) HWY_ATTR {
      auto least = hn::LoadU(costs, best + column);
      auto tag = hn::LoadU(words, tags + column);
      for (const Way* way = first; way != end; ++way) {
        const auto sums =
            hn::Add(hn::Set(costs, way->cost), hn::LoadU(costs, front.scratch + way->offset + column));
        const auto better = hn::RebindMask(words, hn::Lt(sums, least));
        const auto own =
            hn::Add(hn::Set(words, way->tag), hn::LoadU(words, front.row_tags + way->offset + column));
        tag = hn::IfThenElse(better, own, tag);
        least = hn::Min(least, sums);
      }
      hn::StoreU(least, costs, best + column);
      hn::StoreU(tag, words, tags + column);
    };
    size_t count = 0;
    for (size_t row = 0; row < std::min(from, front.rows); ++row) {
      if (best[row] == kInfinity) continue;
      Way& way = ways[count++];
      way = {row * stride, best[row], front.tag + (front.row_tags[row * stride + from] << front.tag_shift)};
      for (size_t column = (row + 1) / lanes * lanes; column < past_rows; column += lanes)
        relax(column, &way, &way + 1);
    }
    for (size_t column = past_rows; count > 0 && column < front.width; column += lanes)
      relax(column, ways.data(), ways.data() + count);
    if (from >= front.rows) continue;
    Cost* later = front.scratch + from * stride;
    for (size_t column = 0; column < stride; column += lanes) {
      const auto is_later =
          hn::Gt(hn::Iota(costs, static_cast<Cost>(column)), hn::Set(costs, static_cast<Cost>(from)));
      hn::StoreU(hn::IfThenElse(is_later, hn::LoadU(costs, best + column), hn::Set(costs, kInfinity)), costs,
                 later + column);
    }
  }
}

bool to_floats(const Cost* from, size_t count, float* floats) {
  const Costs costs;
  const hn::Rebind<float, Costs> narrow;
  size_t j = 0;
  for (; j + hn::Lanes(costs) <= count; j += hn::Lanes(costs)) {
    const auto wide = hn::LoadU(costs, from + j);
    const auto rounded = hn::DemoteTo(narrow, wide);
    // Some instruction sets turn infinity into the largest float, so the loop below has the last word.
    if (!hn::AllTrue(costs, hn::Eq(hn::PromoteTo(costs, rounded), wide))) break;
    hn::StoreU(rounded, narrow, floats + j);
  }
  for (; j < count; ++j) {
    if (from[j] > std::numeric_limits<float>::max() && from[j] < kInfinity) return false;
    floats[j] = static_cast<float>(from[j]);
    if (floats[j] != from[j]) return false;
  }
  return true;
}

template <class Number>
void mark(Cost* best, uint64_t* marks, size_t width, WeightedRow row, uint64_t mark) {
  const Costs costs;
  const hn::RebindToUnsigned<Costs> words;
  size_t j = 0;
  for (; j + hn::Lanes(costs) <= width; j += hn::Lanes(costs)) {
    const auto known = hn::LoadU(costs, best + j);
    const auto sums = sums_at<Number>(row, j);
    const auto better = hn::Lt(sums, known);
    hn::StoreU(hn::IfThenElse(better, sums, known), costs, best + j);
    hn::StoreU(
        hn::IfThenElse(hn::RebindMask(words, better), hn::Set(words, mark), hn::LoadU(words, marks + j)),
        words, marks + j);
  }
  for (; j < width; ++j) {
    const Cost sum = row.weight + load<Number>(row.numbers, j);
    marks[j] = sum < best[j] ? mark : marks[j];
    best[j] = std::min(best[j], sum);
  }
}

void drain_totals(Cost* rows, size_t width, Totals* totals, size_t count) {
  const Costs costs;
  const auto infinity = hn::Set(costs, kInfinity);
  const auto one = hn::Set(costs, 1);
  for (Totals* total = totals; total != totals + count; ++total, rows += width) {
    auto sum = hn::Zero(costs);
    auto reciprocals = hn::Zero(costs);
    size_t finite = 0;
    size_t j = 0;
    for (; j + hn::Lanes(costs) <= width; j += hn::Lanes(costs)) {
      const auto row = hn::LoadU(costs, rows + j);
      hn::StoreU(infinity, costs, rows + j);
      finite += hn::CountTrue(costs, hn::Lt(row, infinity));
      sum = hn::Add(sum, hn::IfThenElseZero(hn::Lt(row, infinity), row));
      reciprocals =
          hn::Add(reciprocals, hn::Div(one, hn::IfThenElse(hn::Eq(row, hn::Zero(costs)), infinity, row)));
    }
    total->sum += hn::GetLane(hn::SumOfLanes(costs, sum));
    total->reciprocals += hn::GetLane(hn::SumOfLanes(costs, reciprocals));
    for (; j < width; ++j) {
      const Cost cost = std::exchange(rows[j], kInfinity);
      if (cost == kInfinity) continue;
      ++finite;
      total->sum += cost;
      total->reciprocals += cost > 0 ? 1 / cost : 0;
    }
    total->count += static_cast<double>(finite);
  }
}

}  // namespace

const MinPlusKernels* kernels() {
  static constexpr MinPlusKernels kKernels{relax<double>,      relax<float>,        relax_table<double>,
                                           relax_table<float>, relax_lanes<double>, relax_lanes<float>,
                                           lower_lanes_at,     clear_lanes,         join_lanes,
                                           least_sum<double>,  least_sum<float>,    least_sum<float, double>,
                                           eliminate,          to_floats,           mark<double>,
                                           mark<float>,        drain_totals};
  return &kKernels;
}

}  // namespace roadnet::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace roadnet {

LeastOfRows least_of_rows(std::span<const LaneCosts> rows) {
  assert(rows.size() <= 2 * kLanes);
  LeastOfRows least;
  for (LaneCosts& half : least) half.of.fill(kInfinity);
  for (size_t row = 0; row < rows.size(); ++row) {
    const std::array<Cost, kLanes>& of = rows[row].of;
    least[row / kLanes].of[row % kLanes] = std::min(std::min(std::min(of[0], of[1]), std::min(of[2], of[3])),
                                                    std::min(std::min(of[4], of[5]), std::min(of[6], of[7])));
  }
  return least;
}

// Highway's own dispatch lives in its shared library, whose loading calibrates a timer for milliseconds:
// longer than a connection's first route. So only its headers are used, and the choice is made here.
std::vector<const MinPlusKernels*> supported_min_plus_kernels() {
  std::vector<const MinPlusKernels*> supported{HWY_STATIC_DISPATCH(kernels)()};
#if HWY_TARGETS & HWY_AVX2
  if (!__builtin_cpu_supports("avx2") || !__builtin_cpu_supports("bmi2") || !__builtin_cpu_supports("fma")) {
    return supported;
  }
  supported.push_back(N_AVX2::kernels());
#endif
#if HWY_TARGETS & HWY_AVX3
  if (__builtin_cpu_supports("avx512vl") && __builtin_cpu_supports("avx512dq") &&
      __builtin_cpu_supports("avx512bw")) {
    supported.push_back(N_AVX3::kernels());
  }
#endif
  return supported;
}

const MinPlusKernels& min_plus() {
  static const MinPlusKernels* const widest = supported_min_plus_kernels().back();
  return *widest;
}

}  // namespace roadnet
#endif
