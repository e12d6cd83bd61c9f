// Searches add up and compare one number, the weight. Without reluctance that is the cost. With it, a weight
// holds two sums, and adding weights adds both:
//
//     weight = whole + (cost - whole) / 2^27
//     whole  = cost + reluctance, rounded to a multiple of `step`
//
// The second part stays below half a step, so it only breaks ties, and can be taken out again at the end.
// Costs that are multiples of the step come back exactly, and others to about seven digits of the whole. No
// index or kernel needs to know any of this.
#pragma once

#include <algorithm>
#include <span>

#include "graph/edge.h"

namespace roadnet {

// Whether it is 0, or a power of two of a sensible size.
bool is_cost_step(Cost step);
// To the nearest multiple of a power of two, but a cost is never lost altogether. A step of 0 changes
// nothing.
Cost round_to_step(Cost cost, Cost step);

class Weighing {
 public:
  static constexpr Cost kMostSteps = 0x1p26;

  // `step` is a power of two, or 0 for a graph without reluctance.
  constexpr Weighing() = default;
  explicit constexpr Weighing(Cost step) : step_(step) {}

  bool has_reluctance() const { return step_ != 0; }
  Cost step() const { return step_; }
  // No route may weigh as much.
  Cost limit() const { return step_ * kMostSteps; }

  Cost weigh(Cost cost, Cost reluctance) const {
    if (!has_reluctance() || cost == kInfinity) return cost + reluctance;
    const Cost whole = whole_of(cost + reluctance);
    return whole + (cost - whole) * kLowPart;
  }
  // An error if the route is too long for the two sums to be told apart.
  Cost cost_of(Cost weight) const {
    if (!has_reluctance() || weight == kInfinity) return weight;
    if (weight >= limit()) throw_too_heavy();
    const Cost whole = whole_of(weight);
    return std::max(whole + (weight - whole) / kLowPart, 0.0);
  }
  void to_costs(std::span<Cost> weights) const;
  void to_costs(std::span<PathStep> steps) const {
    if (!has_reluctance()) return;
    for (PathStep& step : steps) step.cost = cost_of(step.cost);
  }
  // It can be a little below zero, by rounding.
  Cost reluctance_of(Cost weight) const {
    return has_reluctance() && weight < kInfinity ? whole_of(weight) - cost_of(weight) : 0;
  }
  // Of part of an edge.
  Cost share_of(Cost weight, double share) const {
    if (!has_reluctance() || share == 1) return share * weight;
    return weigh(share * cost_of(weight), share * reluctance_of(weight));
  }

  // Weights that were summed in different orders differ by up to this share.
  double rounding() const { return has_reluctance() ? 0x1p-46 : 1e-12; }
  // Whether an arc can end a shortest path.
  bool is_tight(Cost at_tail, Cost weight, Cost at_head) const {
    return at_tail + weight - at_head <= at_head * rounding();
  }

  bool operator==(const Weighing&) const = default;

 private:
  static constexpr Cost kLowPart = 1 / (2 * kMostSteps);

  // Beside this number a double has no digits below the step.
  Cost whole_of(Cost weight) const {
    const Cost large = step_ * 0x1.8p52;
    return weight + large - large;
  }
  [[noreturn]] void throw_too_heavy() const;

  Cost step_ = 0;
};

}  // namespace roadnet
