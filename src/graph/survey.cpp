#include "graph/survey.h"

#include <bit>
#include <cmath>

namespace roadnet {
namespace {

constexpr double kLeastRouteEdges = 8192;
constexpr double kLeastStepsInAnEdge = 32;

Cost grain_of(Cost number) {
  if (number == 0) return kInfinity;
  int exponent = 0;
  const auto digits = static_cast<uint64_t>(std::ldexp(std::frexp(number, &exponent), 53));
  return std::ldexp(1.0, exponent - 53 + std::countr_zero(digits));
}

}  // namespace

void Survey::note(Cost cost, Cost reluctance, Cost& heaviest) {
  has_reluctance_ |= reluctance > 0;
  heaviest = std::max(heaviest, cost + reluctance);
  for (const Cost number : {cost, reluctance}) {
    const Cost steps = number / grain_;
    if (steps < 0x1p52 && (steps == 0 || steps != static_cast<Cost>(static_cast<int64_t>(steps))))
      grain_ = std::min(grain_, grain_of(number));
  }
}

void Survey::add(const EdgeRow& row) {
  ++edges_;
  for (const auto& [cost, reluctance] :
       {std::pair(row.cost, row.reluctance), {row.reverse_cost, row.reverse_reluctance}}) {
    if (cost == kInfinity) continue;
    if (cost + reluctance > heaviest_edge_) heaviest_id_ = row.id;
    note(cost, reluctance, heaviest_edge_);
    total_cost_ += cost;
    ++directions_;
  }
}

void Survey::add_turn(TurnCost turn) {
  if (turn.cost < kInfinity) note(options_.keeps_turn_costs ? turn.cost : 0, turn.reluctance, heaviest_turn_);
}

Pricing Survey::choose(Weighing current) const {
  Pricing pricing{Weighing(), options_.cost_step, options_.keeps_turn_costs};
  if (!has_reluctance_) return pricing;
  if (options_.cost_step != 0) {
    pricing.weighing = Weighing(options_.cost_step);
    pricing.heaviest = pricing.weighing.limit() / 4;
    pricing.most_edges = UINT64_MAX;
    if (std::max(heaviest_edge_, heaviest_turn_) > pricing.heaviest)
      throw_too_heavy(concat("With a cost_step of ", options_.cost_step, ", their sum may be up to ",
                             pricing.heaviest, "."));
    return pricing;
  }
  pricing.heaviest = 2 * (heaviest_edge_ + heaviest_turn_);
  pricing.most_edges = 2 * edges_ + 2;
  const Cost step = finest_step(pricing);
  const bool stays = current.step() >= step && current.step() <= 8 * step && is_fine_enough(current.step());
  if (!stays && !is_fine_enough(step))
    throw_too_heavy(
        concat("Routes would be compared in steps of ", step, ", and the mean cost is ", mean_cost(), "."));
  pricing.weighing = stays ? current : Weighing(step);
  return pricing;
}

bool Survey::is_fine_enough(Cost step) const {
  return is_cost_step(step) &&
         (step <= grain_ || total_cost_ == 0 || step * kLeastStepsInAnEdge <= mean_cost());
}

Cost Survey::finest_step(const Pricing& pricing) const {
  const auto edges = static_cast<double>(pricing.most_edges);
  const double route_edges = std::max(kLeastRouteEdges, 8 * std::sqrt(edges));
  const Cost longest =
      std::min(2 * edges * pricing.heaviest, 4 * route_edges * mean_cost() + 8 * pricing.heaviest);
  return std::exp2(std::max(std::ceil(std::log2(longest / Weighing::kMostSteps)), -900.0));
}

void Survey::throw_too_heavy(const std::string& detail) const {
  const std::string what = heaviest_turn_ > heaviest_edge_ ? "a turn" : concat("edge ", heaviest_id_);
  throw Error(sqlstate::kLimitExceeded,
              concat("the cost and reluctance of ", what, " are too large for network \"", network_,
                     "\": ", std::max(heaviest_edge_, heaviest_turn_)),
              "Make them smaller. To keep every route off a road, close it with a negative cost.", detail);
}

}  // namespace roadnet
