// A run of costs is stored as floats if that changes none of them, and otherwise as doubles. Each format
// keeps its own flag to say which; the choosing, writing and reading are here.
#pragma once

#include <algorithm>

#include "base/bytes.h"
#include "base/min_plus.h"

namespace roadnet {

class CostWidth {
 public:
  explicit constexpr CostWidth(bool narrow) : narrow_(narrow) {}

  // The narrowest width that holds every cost exactly. `cost_of` takes the cost from an item.
  template <class Items, class CostOf = std::identity>
  static CostWidth exact_for(const Items& items, CostOf cost_of = {}) {
    return CostWidth(std::ranges::all_of(items, is_float, cost_of));
  }
  static CostWidth wider(CostWidth a, CostWidth b) { return CostWidth(a.narrow_ && b.narrow_); }

  bool is_narrow() const { return narrow_; }
  size_t bytes() const { return narrow_ ? sizeof(float) : sizeof(double); }

  void put(ByteWriter& out, std::span<const Cost> costs) const {
    if (!narrow_) return out.append(std::as_bytes(costs));
    assert(exact_for(costs).is_narrow());
    out.put_all(std::vector<float>(costs.begin(), costs.end()));
  }
  Cost read(const std::byte* stored, size_t index = 0) const {
    return narrow_ ? load<float>(stored, index) : load<double>(stored, index);
  }
  // Calls `use` with a float or a double, so that a hot loop is compiled for each type and need not branch.
  template <class Use>
  void with_number_type(Use&& use) const {
    narrow_ ? use(float{}) : use(double{});
  }

  // The kernels that read rows of this width.
  MinPlusKernels::Relax relax(const MinPlusKernels& kernels) const {
    return narrow_ ? kernels.relax_floats : kernels.relax_doubles;
  }
  MinPlusKernels::RelaxTable relax_table(const MinPlusKernels& kernels) const {
    return narrow_ ? kernels.relax_table_of_floats : kernels.relax_table_of_doubles;
  }
  MinPlusKernels::RelaxLanes relax_lanes(const MinPlusKernels& kernels) const {
    return narrow_ ? kernels.relax_lanes_by_floats : kernels.relax_lanes_by_doubles;
  }
  MinPlusKernels::LeastSum least_sum(const MinPlusKernels& kernels) const {
    return narrow_ ? kernels.least_sum_of_floats : kernels.least_sum_of_doubles;
  }
  MinPlusKernels::Mark mark(const MinPlusKernels& kernels) const {
    return narrow_ ? kernels.mark_floats : kernels.mark_doubles;
  }

 private:
  static bool is_float(Cost cost) {
    return cost == kInfinity ||
           (cost <= std::numeric_limits<float>::max() && static_cast<float>(cost) == cost);
  }

  bool narrow_;
};

}  // namespace roadnet
