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

TEST_P(EveryInstructionSet, RelaxesFourArraysAsScalarCodeDoes) {
  for (size_t width = 0; width < 50; ++width) {
    const size_t rows = width % 5;
    const std::vector<Cost> table = numbers<Cost>(rows * width);
    const std::vector<Cost> weights = numbers<Cost>(4 * rows);
    std::vector<Cost> best = numbers<Cost>(4 * width);
    std::vector<Cost> expected = best;
    for (size_t row = 0; row < rows; ++row) {
      for (size_t i = 0; i < best.size(); ++i)
        expected[i] = std::min(expected[i], weights[4 * row + i / width] + table[row * width + i % width]);
    }
    GetParam()->relax_four(
        {best.data(), best.data() + width, best.data() + 2 * width, best.data() + 3 * width}, width,
        table.data(), rows, weights.data());
    EXPECT_EQ(best, expected) << "width " << width;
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
    std::vector<Cost> best = before;
    std::vector<uint64_t> tags(width, 0);
    GetParam()->relax_tagged(best.data(), tags.data(), width, row.data(),
                             std::vector<uint64_t>(width, 5).data(), 0, 100);
    for (size_t j = 0; j < width; ++j) {
      EXPECT_EQ(best[j], std::min(before[j], row[j]));
      EXPECT_EQ(tags[j], row[j] < before[j] ? 105U : 0U);
    }
    std::vector<Cost> marked = before;
    std::vector<uint64_t> marks(width, 0);
    GetParam()->mark_doubles(marked.data(), marks.data(), width,
                             {reinterpret_cast<const std::byte*>(row.data()), 0}, 105);
    EXPECT_EQ(marked, best);
    EXPECT_EQ(marks, tags);
  }
}

}  // namespace
}  // namespace roadnet::test
