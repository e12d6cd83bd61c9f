#pragma once

#include <numeric>
#include <span>
#include <vector>

#include "base/large_vector.h"
#include "base/monitor.h"

namespace roadnet {

// Lists of values under the keys 0, 1, 2 and so on, in two flat arrays.
template <class T>
struct Grouped {
  std::vector<size_t> first{0};
  std::vector<T> values;

  // Calls produce(add) twice; it must make the same calls of add(key, value) each time.
  template <class Produce>
  static Grouped of(size_t keys, Produce&& produce) {
    Grouped lists;
    lists.first.assign(keys + 2, 0);
    produce([&](size_t key, const T&) { ++lists.first[key + 2]; });
    check_interrupts();
    std::partial_sum(lists.first.begin(), lists.first.end(), lists.first.begin());
    reserve_large(lists.values, lists.first.back());
    lists.values.resize(lists.first.back());
    uint64_t placed = 0;
    produce([&](size_t key, const T& value) {
      check_interrupts_at(++placed);
      lists.values[lists.first[key + 1]++] = value;
    });
    lists.first.pop_back();
    return lists;
  }

  size_t size() const { return first.size() - 1; }
  std::span<const T> operator[](size_t key) const {
    return {values.data() + first[key], values.data() + first[key + 1]};
  }
  std::span<T> operator[](size_t key) { return {values.data() + first[key], values.data() + first[key + 1]}; }
  // For filling `values` a list at a time.
  void end_list() { first.push_back(values.size()); }
};

// For each value below `values`, the keys whose lists hold it.
inline Grouped<uint32_t> inverted(const Grouped<uint32_t>& lists, size_t values) {
  return Grouped<uint32_t>::of(values, [&](auto&& add) {
    for (uint32_t key = 0; key < lists.size(); ++key) {
      for (const uint32_t value : lists[key]) add(value, key);
    }
  });
}

}  // namespace roadnet
