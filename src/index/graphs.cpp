#include "index/graphs.h"

#include "index/pricing.h"
#include "turns/state_costs.h"
#include "turns/variant_turns.h"

namespace roadnet {
namespace {

std::vector<Vertex> price_states(WritableNetwork& network, const TurnGraph& base, TurnGraph& turns) {
  turns.states.pricing = turns.roads.pricing;
  GraphChanges all{.is_wholesale = true};
  std::vector<Vertex> spare = price_all_turns(base, turns, Repricing::kAnew, all);
  write_costs_header(turns.states);
  network.publish();
  return spare;
}

}  // namespace

StoredGraph open_roads(NetworkStores& network) {
  ChunkStore& costs = network.graph();
  return open_stored_graph(network.base().graph(), costs, GraphKind::kEdges);
}

StoredGraph open_graph(NetworkStores& network) {
  const std::optional<TurnStores> own = network.turns();
  const std::optional<TurnStores> shared = network.base().turns();
  return own && shared ? open_stored_graph(*shared->states, *own->states, GraphKind::kArcs)
                       : open_roads(network);
}

std::optional<TurnGraph> open_turns(NetworkStores& network) {
  const std::optional<TurnStores> stores = network.turns();
  if (!stores) return std::nullopt;
  const TurnGraph turns{open_roads(network), open_graph(network), stores->rules,
                        required_header<RulesHeader>(*stores->rules)};
  const RulesHeader& header = turns.header;
  turns.rules->require(
      header.bucket_count > 0 && header.edge_bucket_count > 0 && header.u_turn_cost().value_or(0) >= 0,
      "Its header is impossible.");
  turns.rules->require(header.roads_stamp == turns.roads.header.shape_stamp &&
                           header.states_stamp == turns.states.header.shape_stamp &&
                           turns.roads.weighing() == turns.states.weighing(),
                       "It was stored with another version of the graph.");
  return turns;
}

void stream_graph(WritableNetwork& base) {
  assert(!base.is_variant());
  const Pricing pricing = choose_pricing(base);
  seal_roads(base, store_edges(base.graph(), weighed(rows_of(base), pricing.weighing), base.workspace()),
             pricing);
  if (const std::optional<TurnStores> stores = base.turns()) {
    TurnGraph turns = store_rules(base, *stores);
    turns.states = store_arcs(
        *stores->states, [&](const LinkVisitor& visit) { Expansion(turns).expand_all(visit); },
        base.workspace());
    seal_states(base, turns);
  }
  price_variants(base);
}

void price_variants(WritableNetwork& base) {
  std::vector<Vertex> junctions;
  for (WritableNetwork* variant : base.variants())
    std::ranges::copy(price_variant(*variant), std::back_inserter(junctions));
  if (junctions.empty()) return;
  sort_without_repeats(junctions);
  std::vector<TurnGraph> family;
  for (WritableNetwork* member : family_of(base)) {
    if (const std::optional<TurnGraph> turns = open_turns(*member)) family.push_back(*turns);
  }
  GraphChanges changes = reshape_states(family, junctions);
  base.publish();
  for (TurnGraph& member : family) {
    price_turns_at(family[0], member, junctions, changes);
    write_costs_header(member.states);
  }
  seal_rules(family[0]);
  base.publish();
}

void throw_too_old_for_variant(const std::string& base) {
  throw Error(sqlstate::kWrongState, concat("network \"", base, "\" is out of date"), refresh_hint(base),
              "A variant needs the shape that the edges have now.");
}

std::vector<Vertex> price_variant(WritableNetwork& variant) {
  StoredGraph roads = open_roads(variant.base());
  const std::optional<TurnGraph> turns = open_turns(variant.base());
  assert(variant.is_variant() && !roads.header.is_joined());
  {
    const PricedEdges priced = read_priced(variant, Weighing()).value_or(PricedEdges{});
    roads.pricing = priced.pricing;
    roads.costs = &variant.graph();
    roads.costs->clear();
    GraphChanges all{.is_wholesale = true};
    if (!reprice_edges(roads, priced.edges, RowScope::kWholeTable, Repricing::kAnew, all).empty())
      throw_too_old_for_variant(variant.base().name());
  }
  write_costs_header(roads);
  variant.publish();
  const std::optional<TurnStores> stores = variant.turns();
  if (!turns || !stores) return {};
  TurnGraph own = *turns;
  own.roads = roads;
  own.states.costs = stores->states;
  stores->states->clear();
  return price_states(variant, *turns, own);
}

void seal_roads(WritableNetwork& base, StoredGraph roads, const Pricing& pricing) {
  roads.costs = roads.store;
  roads.pricing = pricing;
  write_costs_header(roads);
  base.publish();
}

TurnGraph store_rules(WritableNetwork& base, TurnStores stores) {
  TurnGraph turns{open_roads(base), {stores.states, {}}, stores.rules, {}};
  if (const std::optional<Cost> cost = base.u_turn_cost())
    turns.header.u_turn_bits = std::bit_cast<uint64_t>(*cost);
  stores.rules->clear();
  store_edge_dictionary(turns);
  base.publish();
  RuleCheck check(turns);
  write_rules(*stores.rules, turns.header, [&](const RuleVisitor& visit) {
    base.scan_rules([&](const TurnRule& rule) {
      check.add(rule);
      visit(rule);
    });
  });
  check.report(base);
  base.publish();
  return turns;
}

void seal_states(WritableNetwork& base, TurnGraph& turns) {
  seal_rules(turns);
  base.publish();
  turns.states.costs = turns.states.store;
  price_states(base, turns, turns);
}

void store_edge_dictionary(TurnGraph& turns) {
  std::vector<DictionaryEntry> entries;
  entries.reserve(
      std::min<uint64_t>(turns.roads.header.edge_count, uint64_t{4} * turns.roads.checked_size()));
  GraphCursor roads(turns.roads);
  for (Vertex vertex = 0; vertex < turns.roads.header.vertex_slots; ++vertex) {
    check_interrupts_at(vertex);
    roads.for_each_link(vertex, [&](const HalfEdge& half, uint32_t) {
      if (half.other >= vertex) entries.push_back({half.edge, vertex, 1});
    });
  }
  GraphHeader dictionary;
  write_dictionary(*turns.rules, dictionary, static_cast<uint32_t>(entries.size()),
                   [&](uint32_t i) { return entries[i]; });
  turns.header.edge_bucket_count = dictionary.bucket_count;
}

void seal_rules(TurnGraph& turns) {
  turns.header.roads_stamp = turns.roads.header.shape_stamp;
  turns.header.states_stamp = turns.states.header.shape_stamp;
  write_header(*turns.rules, turns.header);
}

// A table with a cost for every turn is too large to check against the stored dictionary.
bool RuleCheck::fits(const TurnRule& rule) {
  if (++checked_ < 1000 + turns_.roads.header.edge_count / 32) return fits_the_roads(rule, turns_);
  if (!numbers_) {
    IdMap& numbers = numbers_.emplace(turns_.roads.header.edge_count);
    edges_of(turns_.roads)([&](const Edge& edge) {
      numbers[edge.id] = static_cast<Vertex>(ends_.size());
      ends_.emplace_back(edge.source, edge.target);
    });
  }
  return fits_the_roads(rule, [&](EdgeId edge) {
    const Vertex number = numbers_->find(edge);
    return number == kNoVertex ? std::nullopt : std::optional(ends_[number]);
  });
}

void RuleCheck::add(const TurnRule& rule) {
  if (!fits(rule) && (misfits_++ == 0 || rule < first_)) first_ = rule;
}

void RuleCheck::report(WritableNetwork& network) const {
  if (misfits_ > 0) network.pass_over_rules(misfits_, first_);
}

}  // namespace roadnet
