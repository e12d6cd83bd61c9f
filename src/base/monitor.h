// How long computations reach their host: to be cancelled, and to say how far they are.
#pragma once

#include <algorithm>
#include <boost/sort/pdqsort/pdqsort.hpp>
#include <cstdint>
#include <functional>
#include <utility>

namespace roadnet {

struct Monitor {
  void (*check_interrupts)() = [] {};  // throws to cancel
  void (*progress)(const char* phase, double fraction) = [](const char*, double) {};
};

inline Monitor monitor;

inline void check_interrupts() { monitor.check_interrupts(); }

// For loops whose steps are too short to pay for a call each.
inline void check_interrupts_at(uint64_t step) {
  if (step % 4096 == 0) check_interrupts();
}

inline void report_progress(const char* phase, uint64_t done, uint64_t total) {
  check_interrupts();
  monitor.progress(phase, total == 0 ? 0 : static_cast<double>(done) / static_cast<double>(total));
}

template <class Range, class Less = std::less<>>
void interruptible_sort(Range& range, Less less = {}) {
  if (std::is_sorted(range.begin(), range.end(), less)) return;
  uint64_t comparisons = 0;
  // std::sort falls back to heapsort on the nearly ordered rows of a table that has been updated.
  boost::sort::pdqsort(range.begin(), range.end(), [&](const auto& a, const auto& b) {
    check_interrupts_at(++comparisons);
    return less(a, b);
  });
}

template <class Range>
void sort_without_repeats(Range& range) {
  interruptible_sort(range);
  range.erase(std::unique(range.begin(), range.end()), range.end());
}

}  // namespace roadnet
