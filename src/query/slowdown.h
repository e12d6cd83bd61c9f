#pragma once

#include <cstddef>
#include <span>
#include <vector>

#include "base/types.h"

namespace roadnet {

inline constexpr double kSecondsPerDay = 86400;
inline constexpr double kSecondsPerWeek = 7 * kSecondsPerDay;

// Factors for equal slices of the day from midnight or, with 168 or more, of the week from Monday.
class Slowdown {
 public:
  // A factor under 1 counts as 1, and infinity stops travel for its slice.
  explicit Slowdown(std::vector<double> factors);

  bool is_ever_open() const { return progress_per_period_ > 0; }
  // How long a way of `free_seconds` takes, when it is begun `clock` seconds after the start of a Monday.
  Cost seconds(Cost free_seconds, double clock) const;

 private:
  std::vector<double> factors_;
  double period_;
  double slice_;
  double progress_per_period_ = 0;  // in free seconds
};

}  // namespace roadnet
