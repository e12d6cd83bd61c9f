#include "query/slowdown.h"

#include <algorithm>
#include <cassert>
#include <cmath>

namespace roadnet {

Slowdown::Slowdown(std::vector<double> factors)
    : factors_(std::move(factors)),
      period_(factors_.size() >= 168 ? kSecondsPerWeek : kSecondsPerDay),
      slice_(period_ / static_cast<double>(factors_.size())) {
  assert(!factors_.empty());
  for (double& factor : factors_) {
    factor = std::max(factor, 1.0);
    progress_per_period_ += slice_ / factor;
  }
}

Cost Slowdown::seconds(Cost free_seconds, double clock) const {
  if (!is_ever_open() || std::isinf(free_seconds + clock)) return kInfinity;
  if (free_seconds == 0) return 0;
  // Any whole period makes the same progress. The last is walked, as it may end before a closure does.
  const double periods = std::max(std::ceil(free_seconds / progress_per_period_) - 1, 0.0);
  double left = std::clamp(free_seconds - periods * progress_per_period_, 0.0, progress_per_period_);
  Cost taken = periods * period_;
  const double start = std::fmod(clock, period_);
  size_t slice = std::min(static_cast<size_t>(start / slice_), factors_.size() - 1);
  double rest_of_slice = std::max(static_cast<double>(slice + 1) * slice_ - start, 0.0);
  for (size_t steps = 0; steps <= 2 * factors_.size(); ++steps) {
    const double factor = factors_[slice];
    if (left * factor <= rest_of_slice) return std::max(taken + left * factor, free_seconds);
    left -= rest_of_slice / factor;
    taken += rest_of_slice;
    if (left <= 0) break;
    rest_of_slice = slice_;
    slice = (slice + 1) % factors_.size();
  }
  return std::max(taken, free_seconds);
}

}  // namespace roadnet
