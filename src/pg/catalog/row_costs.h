// What the numbers of a row mean, whether they come from its columns or from a variant's expressions.
#pragma once

#include <cmath>

#include "base/error.h"
#include "graph/edge.h"
#include "graph/weighing.h"

namespace roadnet::pg {

// An infinite reluctance closes the direction. False if the value is negative or NaN.
inline bool set_reluctance(double value, Cost& cost, Cost& reluctance) {
  if (!(value >= 0)) return false;
  reluctance = value == kInfinity ? 0 : std::abs(value);
  if (value == kInfinity) cost = kInfinity;
  return true;
}

[[noreturn]] inline void throw_bad_reluctance(const std::string& what, double value, EdgeId edge) {
  throw Error(sqlstate::kInvalidParameter,
              concat(what, " is ", std::isnan(value) ? "NaN" : "negative", " for edge ", edge),
              "Make a reluctance 0 or more. NULL counts as 0.");
}

inline void round_costs(EdgeRow& edge, Cost step) {
  if (step == 0) return;
  for (Cost* number : {&edge.cost, &edge.reverse_cost, &edge.reluctance, &edge.reverse_reluctance})
    *number = round_to_step(*number, step);
}

// For a network that is not directed.
inline void take_better_direction(EdgeRow& edge) {
  if (std::pair(edge.reverse_cost + edge.reverse_reluctance, edge.reverse_cost) <
      std::pair(edge.cost + edge.reluctance, edge.cost)) {
    std::tie(edge.cost, edge.reluctance) = std::pair(edge.reverse_cost, edge.reverse_reluctance);
  } else {
    std::tie(edge.reverse_cost, edge.reverse_reluctance) = std::pair(edge.cost, edge.reluctance);
  }
}

}  // namespace roadnet::pg
