#include "graph/weighing.h"

#include <cmath>

#include "base/error.h"

namespace roadnet {

bool is_cost_step(Cost step) {
  int exponent = 0;
  return step == 0 || (std::frexp(step, &exponent) == 0.5 && std::abs(exponent) <= 902);
}

Cost round_to_step(Cost cost, Cost step) {
  if (step == 0 || cost == 0 || cost >= step * 0x1p52) return cost;
  return std::max(std::rint(cost / step), 1.0) * step;
}

void Weighing::to_costs(std::span<Cost> weights) const {
  if (!has_reluctance()) return;
  const Cost most = limit();
  bool is_too_heavy = false;
  // Without branches, so that a matrix pays little for it.
  for (Cost& weight : weights) {
    const Cost whole = whole_of(weight);
    const Cost cost = whole + (weight - whole) * (1 / kLowPart);
    is_too_heavy |= weight >= most && weight < kInfinity;
    weight = weight < most ? std::max(cost, 0.0) : weight;
  }
  if (is_too_heavy) throw_too_heavy();
}

void Weighing::throw_too_heavy() const {
  throw Error(sqlstate::kLimitExceeded, concat("a route's cost and reluctance add up to more than ", limit()),
              "Make the largest reluctances smaller, or give the network a larger cost_step.",
              concat("With reluctance, a route can have 2^26 steps of ", step_, "."));
}

}  // namespace roadnet
