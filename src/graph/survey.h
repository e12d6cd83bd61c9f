// Chooses how a network's rows are weighed, from all of them.
//
// With reluctance, a route can have 2^26 steps. Unless the user has given the step, it is the finest that
// leaves room for any likely route, and for the network to grow to twice its edges and twice its heaviest. A
// write beyond that makes the choice again.
#pragma once

#include "graph/format.h"

namespace roadnet {

struct CostOptions {
  Cost cost_step = 0;  // 0 if costs are not rounded
  bool keeps_turn_costs = true;
  bool may_have_reluctance = false;
};

class Survey {
 public:
  Survey(std::string network, CostOptions options) : network_(std::move(network)), options_(options) {}

  // If not, the choice needs no rows.
  bool is_needed() const { return options_.may_have_reluctance; }
  void add(const EdgeRow& row);
  void add_turn(TurnCost turn);

  // The `current` weighing stays if it still suits. An error if some reluctance is so large that the costs
  // would be lost beside it.
  Pricing choose(Weighing current) const;
  bool is_exact_in(const Pricing& pricing) const {
    return pricing.cost_step != 0 || pricing.weighing.step() <= grain_;
  }

 private:
  void note(Cost cost, Cost reluctance, Cost& heaviest);
  Cost mean_cost() const { return total_cost_ / static_cast<double>(std::max<uint64_t>(directions_, 1)); }
  bool is_fine_enough(Cost step) const;
  Cost finest_step(const Pricing& pricing) const;
  [[noreturn]] void throw_too_heavy(const std::string& detail) const;

  std::string network_;
  CostOptions options_;
  bool has_reluctance_ = false;
  uint64_t edges_ = 0;
  uint64_t directions_ = 0;
  Cost total_cost_ = 0;
  Cost heaviest_edge_ = 0;
  Cost heaviest_turn_ = 0;
  EdgeId heaviest_id_ = 0;
  Cost grain_ = kInfinity;  // the greatest power of two that every number is a multiple of
};

}  // namespace roadnet
