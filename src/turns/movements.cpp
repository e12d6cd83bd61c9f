#include "turns/movements.h"

#include "base/monitor.h"

namespace roadnet {
namespace {

// Whether a history is followed by the last of `edges` to give all of them.
bool leads_to(std::span<const EdgeId> history, std::span<const EdgeId> edges) {
  const size_t before = edges.size() - 1;
  return before <= history.size() && std::ranges::equal(history.last(before), edges.first(before));
}

}  // namespace

std::span<const Movements::History> Movements::long_histories(EdgeId edge) {
  if (!rules_.has_long_rules()) return {};
  const std::span<const TurnRule> rules = rules_.under(edge);
  if (std::ranges::none_of(rules, [](const TurnRule& rule) { return rule.path.size() > 2; })) return {};
  const auto [entry, is_new] = long_histories_.try_emplace(edge);
  std::vector<History>& histories = entry->second;
  if (!is_new) return histories;
  for (const TurnRule& rule : rules) {
    for (size_t length = 2; length < rule.path.size(); ++length) {
      if (rule.path[length - 1] == edge) histories.push_back(std::span(rule.path).first(length));
    }
  }
  interruptible_sort(histories,
                     [](History a, History b) { return std::ranges::lexicographical_compare(a, b); });
  histories.erase(std::unique(histories.begin(), histories.end(),
                              [](History a, History b) { return std::ranges::equal(a, b); }),
                  histories.end());
  if (histories.size() >= kMostHistories) {
    throw Error(sqlstate::kLimitExceeded, concat("too many turn rules run through edge ", edge),
                "Use fewer rules of three or more edges.");
  }
  return histories;
}

Movement Movements::by_rules(VertexId junction, History history, EdgeId exit) {
  Movement movement{0, 0, 0};
  const std::span<const TurnRule> rules = rules_.under(exit);
  if (rules.empty()) return movement;
  for (const TurnRule& rule : rules) {
    if (rule.path.back() != exit || rule.via.value_or(junction) != junction || !leads_to(history, rule.path))
      continue;
    movement.cost += rule.cost;
    movement.reluctance += rule.reluctance;
  }
  const std::span<const History> onward = long_histories(exit);
  for (size_t number = 0, longest = 1; number < onward.size(); ++number) {
    if (onward[number].size() <= longest || !leads_to(history, onward[number])) continue;
    longest = onward[number].size();
    movement.history = static_cast<uint32_t>(number + 1);
  }
  return movement;
}

std::span<const Movement> Movements::from(VertexId junction, const Way& arrival, uint32_t history,
                                          std::span<const Way> exits) {
  assert(history < history_count(arrival.edge));
  check_interrupts();
  const History edges = history == 0 ? History(&arrival.edge, 1) : long_histories(arrival.edge)[history - 1];
  found_.clear();
  bool leads_on = false;
  for (const Way& exit : exits) {
    found_.push_back(by_rules(junction, edges, exit.edge));
    leads_on |= found_.back().cost < kInfinity && !is_u_turn(arrival, exit);
  }
  for (size_t i = 0; i < exits.size(); ++i) {
    if (is_u_turn(arrival, exits[i])) found_[i].cost += u_turn_cost_.value_or(leads_on ? kInfinity : 0);
  }
  return found_;
}

}  // namespace roadnet
