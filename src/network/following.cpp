#include "network/following.h"

#include "base/monitor.h"
#include "index/pricing.h"
#include "index/table.h"
#include "network/family_write.h"

namespace roadnet {
namespace {

bool may_hold_in_memory(WritableNetwork& network) {
  const HierarchyType* hierarchy = built_hierarchy(network);
  return hierarchy != nullptr ? hierarchy->is_built_in_memory()
                              : open_graph(network).header.edge_count <= network.most_edges_in_memory();
}

// Editing the shape holds several times what a build does for each edge.
bool is_too_large_to_edit(WritableNetwork& network, const Misfits& misfits) {
  constexpr uint64_t kAlwaysEdited = 200'000;
  return misfits.stored.size() / 2 + misfits.rows.size() + misfits.reopened.size() / 2 >
         std::max(kAlwaysEdited, network.most_edges_in_memory() / 16);
}

void store_anew(WritableNetwork& base, Urgency urgency) {
  base.publish();
  stream_graph(base);
  for (WritableNetwork* network : family_of(base)) {
    for (const IndexName index : index_names()) {
      if (urgency == Urgency::kWrite && network->index(index) != nullptr) tell_of_staleness(*network, index);
    }
  }
}

// Incomplete rows are not stored, so only this tells their writer that they have no effect.
bool has_same_rules(WritableNetwork& network, const RulesHeader& header) {
  uint64_t incomplete = 0;
  const uint64_t current = fingerprint([&](const RuleVisitor& visit) {
    network.scan_rules([&](const TurnRule& rule) {
      incomplete += rule.path.size() < 2 ? 1 : 0;
      visit(rule);
    });
  });
  if (current != header.fingerprint) return false;
  if (incomplete > 0) network.pass_over_rules(incomplete, {});
  return true;
}

void follow_all_rules(WritableNetwork& base, FamilyWrite& write, const TurnGraph& turns) {
  if (!write.has_new_shape() && has_same_rules(base, turns.header)) return;
  RuleCheck check(turns);
  std::vector<TurnRule> current;
  std::vector<EdgeId> last_edges;
  base.scan_rules([&](const TurnRule& rule) {
    check.add(rule);
    if (rule.path.size() < 2) return;
    current.push_back(rule);
    last_edges.push_back(rule.path.back());
  });
  check.report(base);
  RuleBook(*turns.rules, turns.header).for_each([&](const TurnRule& rule) {
    last_edges.push_back(rule.path.back());
  });
  sort_without_repeats(last_edges);
  write.replace_rules(last_edges, std::move(current));
}

// Of the edges that have gone, or that do not lie where their rows do.
std::vector<EdgeMention> mentions_to_reshape(std::span<const EdgeMention> mentions,
                                             std::span<const Edge> rows, const Misfits& misfits) {
  std::vector<EdgeId> in_place;
  for (const Edge& row : rows) {
    if (!std::ranges::binary_search(misfits.rows, row.id, {}, &Edge::id)) in_place.push_back(row.id);
  }
  interruptible_sort(in_place);
  std::vector<EdgeMention> others;
  std::ranges::copy_if(mentions, std::back_inserter(others), [&](const EdgeMention& mention) {
    return !std::ranges::binary_search(in_place, mention.id);
  });
  return others;
}

}  // namespace

void follow_rows(WritableNetwork& network, std::span<const EdgeMention> mentions) {
  std::vector<EdgeId> ids;
  for (const EdgeMention& mention : mentions) ids.push_back(mention.id);
  sort_without_repeats(ids);
  FamilyWrite write(network);
  std::vector<std::vector<Edge>> rows;
  for (const FamilyWrite::Member& member : write.members()) {
    std::optional<std::vector<Edge>> own = read_priced(*member.network, ids, member.roads);
    if (!own) return follow_table(network, Urgency::kWrite);
    rows.push_back(std::move(*own));
  }
  for (size_t i = 0; i < rows.size(); ++i) {
    const Misfits misfits = write.reprice(write.members()[i], rows[i], RowScope::kSome);
    if (i == 0) write.reshape(mentions_to_reshape(mentions, rows[0], misfits), misfits.rows);
  }
  write.finish(Urgency::kWrite);
}

void follow_rules(WritableNetwork& network, std::vector<EdgeId> last_edges) {
  FamilyWrite write(network);
  const std::optional<TurnGraph> turns = write.turns();
  if (!turns) return;
  sort_without_repeats(last_edges);
  std::vector<TurnRule> current = network.read_rules(last_edges);
  RuleCheck check(*turns);
  for (const TurnRule& rule : current) {
    check.add(rule);
    for (const FamilyWrite::Member& member : write.members()) {
      const Pricing& pricing = member.roads.pricing;
      if (!pricing.has_room_for(pricing.keeps_turn_costs || rule.cost == kInfinity ? rule.cost : 0,
                                rule.reluctance))
        return follow_table(network, Urgency::kWrite);
    }
  }
  check.report(network);
  write.replace_rules(last_edges, std::move(current));
  write.finish(Urgency::kWrite);
}

bool matches_table(WritableNetwork& network) {
  for (WritableNetwork* member : family_of(network)) {
    const StoredGraph roads = open_roads(*member);
    if (fingerprint(edges_of(roads)) != fingerprint(weighed(rows_of(*member), roads.weighing())))
      return false;
  }
  const std::optional<TurnGraph> turns = open_turns(network);
  return !turns || has_same_rules(network, turns->header);
}

void follow_table(WritableNetwork& network, Urgency urgency) {
  if (!may_hold_in_memory(network)) {
    if (!matches_table(network)) store_anew(network, urgency);
    return;
  }
  FamilyWrite write(network);
  for (FamilyWrite::Member& member : write.members()) {
    PricedEdges priced = read_priced(*member.network, member.roads.weighing()).value_or(PricedEdges{});
    write.set_pricing(member, priced.pricing);
    const Misfits misfits = write.reprice(member, std::exchange(priced.edges, {}), RowScope::kWholeTable);
    if (member.network != &network) continue;
    if (is_too_large_to_edit(network, misfits)) return store_anew(network, urgency);
    write.reshape(misfits.stored, misfits.rows);
  }
  if (const std::optional<TurnGraph> turns = write.turns()) follow_all_rules(network, write, *turns);
  write.finish(urgency);
}

}  // namespace roadnet
