#include "index/pricing.h"

#include "base/large_vector.h"

namespace roadnet {
namespace {

Pricing choose(WritableNetwork& network, Survey& survey, Weighing current) {
  if (survey.is_needed()) {
    survey.add_turn({network.u_turn_cost().value_or(0)});
    network.scan_rules([&](const TurnRule& rule) { survey.add_turn({rule.cost, rule.reluctance}); });
  }
  const Pricing pricing = survey.choose(current);
  if (pricing.weighing != current && !survey.is_exact_in(pricing)) {
    network.notice(concat("network \"", network.name(),
                          "\" has reluctance, so it compares routes in steps of ", pricing.weighing.step()),
                   "Costs are still reported to about seven digits. With a cost_step, they are rounded to it "
                   "and exact.");
  }
  return pricing;
}

struct TooManyRows : Error {
  TooManyRows() : Error(sqlstate::kLimitExceeded, "too many edges to hold in memory", "Use the hod order.") {}
};

}  // namespace

// Statistics that are well over the limit save reading that many.
std::optional<PricedEdges> read_priced(WritableNetwork& network, Weighing current, uint64_t most) {
  const uint64_t expected = network.expected_edges();
  if (expected / 2 > most) return std::nullopt;
  Survey survey(network.name(), network.cost_options());
  PricedEdges priced;
  std::vector<std::array<Cost, 2>> reluctances;
  reserve_large(priced.edges, std::min({expected + expected / 8, most, kMaxEdges / 16}));
  try {
    network.scan_rows([&](const EdgeRow& row) {
      if (priced.edges.size() == most) throw TooManyRows();
      priced.edges.push_back(row);
      if (!survey.is_needed()) return;
      survey.add(row);
      reluctances.push_back({row.reluctance, row.reverse_reluctance});
    });
  } catch (const TooManyRows&) {
    return std::nullopt;
  }
  priced.pricing = choose(network, survey, current);
  for (size_t i = 0; i < reluctances.size(); ++i) {
    check_interrupts_at(i);
    priced.edges[i] =
        weighed({priced.edges[i], reluctances[i][0], reluctances[i][1]}, priced.pricing.weighing);
  }
  return priced;
}

Pricing choose_pricing(WritableNetwork& network) {
  Survey survey(network.name(), network.cost_options());
  if (survey.is_needed()) network.scan_rows([&](const EdgeRow& row) { survey.add(row); });
  return choose(network, survey, Weighing());
}

std::optional<std::vector<Edge>> read_priced(WritableNetwork& network, std::span<const EdgeId> ids,
                                             const StoredGraph& roads) {
  const Pricing& pricing = roads.pricing;
  bool has_room =
      !pricing.weighing.has_reluctance() || roads.header.edge_count + ids.size() <= pricing.most_edges;
  std::vector<Edge> edges;
  network.scan_rows_by_id(ids, [&](const EdgeRow& row) {
    has_room = has_room && pricing.has_room_for(row.cost, row.reluctance) &&
               pricing.has_room_for(row.reverse_cost, row.reverse_reluctance);
    edges.push_back(weighed(row, pricing.weighing));
  });
  return has_room ? std::optional(std::move(edges)) : std::nullopt;
}

}  // namespace roadnet
