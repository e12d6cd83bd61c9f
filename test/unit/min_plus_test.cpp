#include "base/min_plus.h"

#include <gtest/gtest.h>

#include <random>

namespace roadnet::test {
namespace {

class EveryInstructionSet : public testing::TestWithParam<const MinPlusKernels*> {
 protected:
  template <class Number>
  std::vector<Number> numbers(size_t count) {
    std::vector<Number> values(count);
    for (Number& value : values)
      value = static_cast<Number>(random_() % 5 == 0 ? kInfinity : static_cast<Cost>(random_() % 999) / 7);
    return values;
  }

  template <class Number>
  void check_relax(MinPlusKernels::Relax kernel, size_t width) {
    std::vector<Cost> best = numbers<Cost>(width);
    std::vector<Cost> expected = best;
    std::vector<std::vector<Number>> stored(width % 4);
    std::vector<WeightedRow> rows;
    for (std::vector<Number>& row : stored) {
      row = numbers<Number>(width);
      rows.push_back({reinterpret_cast<const std::byte*>(row.data()), numbers<Cost>(1)[0]});
      for (size_t j = 0; j < width; ++j) expected[j] = std::min(expected[j], rows.back().weight + row[j]);
    }
    kernel(best.data(), width, rows.data(), rows.size());
    EXPECT_EQ(best, expected) << "width " << width;
  }

  template <class Number>
  void check_relax_table(MinPlusKernels::RelaxTable kernel, size_t width) {
    const std::vector<Number> table = numbers<Number>(16 * width);
    const std::vector<Cost> weights = numbers<Cost>(16);
    const uint32_t chosen = random_() % (1 << 16);
    std::vector<Cost> best = numbers<Cost>(width);
    std::vector<Cost> expected = best;
    for (size_t i = 0; i < table.size(); ++i) {
      if ((chosen >> i / width) % 2 == 1)
        expected[i % width] = std::min(expected[i % width], weights[i / width] + table[i]);
    }
    kernel(best.data(), width, reinterpret_cast<const std::byte*>(table.data()), weights.data(), chosen);
    EXPECT_EQ(best, expected) << "width " << width;
  }

  std::vector<LaneCosts> lanes(size_t count) {
    std::vector<LaneCosts> all(count);
    for (LaneCosts& costs : all) std::ranges::copy(numbers<Cost>(kLanes), costs.of.begin());
    return all;
  }
  static std::vector<Cost> flat(const std::vector<LaneCosts>& all) {
    std::vector<Cost> values;
    for (const LaneCosts& costs : all) values.insert(values.end(), costs.of.begin(), costs.of.end());
    return values;
  }

  template <class Number>
  void check_relax_lanes(MinPlusKernels::RelaxLanes kernel, size_t rows, size_t borders) {
    const std::vector<Number> arcs = numbers<Number>(rows * (rows - 1) / 2 + rows * borders);
    std::vector<LaneCosts> front = lanes(rows + borders);
    std::vector<Cost> expected = flat(front);
    auto arc = arcs.begin();
    const auto relax = [&](size_t row, size_t first, size_t end) {
      for (size_t column = first; column < end; ++column, ++arc) {
        for (size_t lane = 0; lane < kLanes; ++lane)
          expected[column * kLanes + lane] =
              std::min(expected[column * kLanes + lane], expected[row * kLanes + lane] + *arc);
      }
    };
    for (size_t row = 0; row < rows; ++row) relax(row, row + 1, rows);
    for (size_t row = 0; row < rows; ++row) relax(row, rows, rows + borders);
    kernel(front.data(), rows, borders, reinterpret_cast<const std::byte*>(arcs.data()));
    EXPECT_EQ(flat(front), expected) << rows << " rows, " << borders << " borders";
  }

  template <class Number>
  void check_least_sum(MinPlusKernels::LeastSum kernel, size_t count) {
    const std::vector<Number> a = numbers<Number>(count);
    const std::vector<Number> b = numbers<Number>(count);
    Cost expected = kInfinity;
    for (size_t j = 0; j < count; ++j) expected = std::min(expected, Cost{a[j]} + b[j]);
    EXPECT_EQ(kernel(reinterpret_cast<const std::byte*>(a.data()),
                     reinterpret_cast<const std::byte*>(b.data()), count),
              expected);
  }

 private:
  std::mt19937 random_{1};
};

INSTANTIATE_TEST_SUITE_P(Supported, EveryInstructionSet, testing::ValuesIn(supported_min_plus_kernels()));

TEST_P(EveryInstructionSet, RelaxesAsScalarCodeDoes) {
  for (size_t width = 0; width < 100; ++width) {
    check_relax<double>(GetParam()->relax_doubles, width);
    check_relax<float>(GetParam()->relax_floats, width);
  }
}

TEST_P(EveryInstructionSet, RelaxesTheChosenRowsOfATable) {
  for (size_t width = 0; width < 100; ++width) {
    check_relax_table<double>(GetParam()->relax_table_of_doubles, width);
    check_relax_table<float>(GetParam()->relax_table_of_floats, width);
  }
}

TEST_P(EveryInstructionSet, RelaxesLanesAsScalarCodeDoes) {
  for (size_t shape = 0; shape < 160; ++shape) {
    check_relax_lanes<double>(GetParam()->relax_lanes_by_doubles, 1 + shape % 16, shape / 16);
    check_relax_lanes<float>(GetParam()->relax_lanes_by_floats, 1 + shape % 16, shape / 16);
  }
}

// The later rounds find cells that are low enough to prune rows by.
TEST_P(EveryInstructionSet, JoinsLanesAsScalarCodeDoes) {
  for (size_t rows = 1; rows <= 16; ++rows) {
    std::vector<LaneCosts> cells(kLanes);
    GetParam()->clear_lanes(cells.data(), kLanes);
    std::vector<Cost> expected(kLanes * kLanes, kInfinity);
    for (int round = 0; round < 30; ++round) {
      const std::vector<LaneCosts> from = lanes(rows);
      std::vector<LaneCosts> to = lanes(rows);
      for (size_t i = 0; i < rows * expected.size(); ++i) {
        const size_t cell = i / rows;
        expected[cell] =
            std::min(expected[cell], from[i % rows].of[cell / kLanes] + to[i % rows].of[cell % kLanes]);
      }
      for (const LaneCosts& least : least_of_rows(to)) to.push_back(least);
      const LaneRows other{to.data(), cells.data()};
      GetParam()->join_lanes(from.data(), rows, &other, 1);
      ASSERT_EQ(flat(cells), expected) << rows << " rows";
    }
  }
}

TEST_P(EveryInstructionSet, FindsTheLeastSumAsScalarCodeDoes) {
  for (size_t count = 0; count < 70; ++count) {
    check_least_sum<double>(GetParam()->least_sum_of_doubles, count);
    check_least_sum<float>(GetParam()->least_sum_of_floats, count);
  }
}

TEST_P(EveryInstructionSet, TagsOnlyStrictImprovements) {
  for (size_t width = 1; width < 40; ++width) {
    const std::vector<Cost> before = numbers<Cost>(width);
    std::vector<Cost> row = numbers<Cost>(width);
    row[0] = before[0];
    std::vector<Cost> marked = before;
    std::vector<uint64_t> marks(width, 0);
    GetParam()->mark_doubles(marked.data(), marks.data(), width,
                             {reinterpret_cast<const std::byte*>(row.data()), 0}, 105);
    for (size_t j = 0; j < width; ++j) {
      EXPECT_EQ(marked[j], std::min(before[j], row[j]));
      EXPECT_EQ(marks[j], row[j] < before[j] ? 105U : 0U);
    }
  }
}

TEST_P(EveryInstructionSet, EliminatesAsScalarCodeDoes) {
  for (size_t width = 1; width < 40; ++width) {
    const size_t rows = 1 + width * 7 % std::min(width, Elimination::kMostRows);
    const size_t stride = (width + kLanes - 1) / kLanes * kLanes;
    std::vector<Cost> costs = numbers<Cost>(width * stride);
    for (size_t at = 0; at < costs.size(); ++at) {
      if (at % stride >= width) costs[at] = kInfinity;
    }
    std::vector<uint64_t> row_tags(rows * stride);
    std::iota(row_tags.begin(), row_tags.end(), 1);
    std::vector<uint64_t> tags(costs.size());
    std::vector<Cost> expected = costs;
    std::vector<uint64_t> expected_tags = tags;
    for (size_t row = 0; row < rows; ++row) {
      for (size_t from = row + 1; from < width; ++from) {
        for (size_t to = row + 1; to < width; ++to) {
          const Cost sum = expected[from * stride + row] + expected[row * stride + to];
          if (sum >= expected[from * stride + to]) continue;
          expected[from * stride + to] = sum;
          expected_tags[from * stride + to] =
              (row_tags[row * stride + from] << 16) + row_tags[row * stride + to] + 3;
        }
      }
    }
    std::vector<Cost> scratch(rows * stride);
    GetParam()->eliminate(
        {costs.data(), tags.data(), row_tags.data(), scratch.data(), rows, width, stride, 3, 16});
    ASSERT_EQ(costs, expected) << width;
    ASSERT_EQ(tags, expected_tags) << width;
  }
}

TEST_P(EveryInstructionSet, NarrowsOnlyWhatAFloatHoldsExactly) {
  for (size_t count = 1; count < 20; ++count) {
    std::vector<Cost> costs(count, 1234.0625);
    costs[count / 2] = kInfinity;
    std::vector<float> floats(count);
    EXPECT_TRUE(GetParam()->to_floats(costs.data(), count, floats.data()));
    EXPECT_TRUE(std::ranges::equal(floats, costs));
    for (const Cost wide : {0.1, 0x1p24 + 1, 1e300}) {
      costs.back() = wide;
      EXPECT_FALSE(GetParam()->to_floats(costs.data(), count, floats.data())) << wide;
    }
  }
}

}  // namespace
}  // namespace roadnet::test
