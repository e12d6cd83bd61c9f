#include "network/family_write.h"

#include "graph/graph_editor.h"
#include "index/table.h"
#include "network/conversion.h"
#include "turns/state_costs.h"
#include "turns/variant_turns.h"

namespace roadnet {
namespace {

void tell(WritableNetwork& network, IndexName index, const std::string& state) {
  network.notice(concat("index \"", index, "\" of network \"", network.name(), "\" ", state),
                 refresh_hint(network.name()));
}

void add_ends(const GraphChanges& changes, std::vector<Vertex>& vertices) {
  for (const EdgeEnds ends : changes.changed) vertices.insert(vertices.end(), {ends.source, ends.target});
}

// A new edge is noted when it is added, and again when it is priced.
void drop_repeats(GraphChanges& changes) {
  const auto pair_of = [](EdgeEnds ends) { return std::pair(ends.source, ends.target); };
  interruptible_sort(changes.changed, [&](EdgeEnds a, EdgeEnds b) { return pair_of(a) < pair_of(b); });
  changes.changed.erase(std::ranges::unique(changes.changed, {}, pair_of).begin(), changes.changed.end());
}

void follow_indexes_of(GraphWrite& write) {
  WritableNetwork& network = write.network;
  for (const IndexName index : index_names()) {
    ChunkStore* store = network.index(index);
    // One without a header is still being restored, and will be found stale.
    if (store == nullptr || !format_of(*store)) continue;
    const IndexType& type = *built_index(network, index);
    const IndexStatus before = type.status(*store);
    if (before.graph_stamp != write.old_stamp) continue;
    const bool followed = type.follow(*store, write);
    network.publish();
    if (write.urgency == Urgency::kRefresh) continue;
    if (!followed) tell_of_staleness(network, index);
    const char* wear = followed ? type.status(*store).wear : nullptr;
    if (wear != nullptr && before.wear == nullptr)
      tell(network, index, concat(wear, ", and a refresh is due"));
  }
}

}  // namespace

void tell_of_staleness(WritableNetwork& network, IndexName index) {
  tell(network, index, "is now stale; queries stay exact without it, and a refresh is due");
}

FamilyWrite::FamilyWrite(WritableNetwork& base) {
  part_shapes_from_costs(base);
  for (WritableNetwork* network : family_of(base)) {
    if (const std::optional<TurnGraph> turns = open_turns(*network)) {
      members_.push_back({network, turns->roads, turns->states});
      if (rules_ == nullptr) std::tie(rules_, rules_header_) = std::pair(turns->rules, turns->header);
    } else {
      const StoredGraph roads = open_roads(*network);
      members_.push_back({network, roads, roads});
    }
  }
  old_shape_stamp_ = members_[0].roads.header.shape_stamp;
}

std::optional<TurnGraph> FamilyWrite::turns() const {
  return rules_ == nullptr ? std::nullopt : std::optional(turns_of(members_[0]));
}

std::vector<StoredGraph*> FamilyWrite::each(StoredGraph Member::*graph) {
  std::vector<StoredGraph*> graphs(members_.size());
  std::ranges::transform(members_, graphs.begin(), [graph](Member& member) { return &(member.*graph); });
  return graphs;
}

void FamilyWrite::set_pricing(Member& member, const Pricing& pricing) {
  member.has_new_pricing = pricing != member.roads.pricing;
  // A turn's weight depends on it, even where no road's does.
  if (pricing.weighing != member.roads.weighing()) member.road_changes.is_wholesale = true;
  member.roads.pricing = member.states.pricing = pricing;
}

Misfits FamilyWrite::reprice(Member& member, std::span<const Edge> rows, RowScope scope) {
  GraphChanges repriced;
  Misfits misfits = reprice_edges(member.roads, rows, scope, Repricing::kUpdate, repriced);
  member.road_changes.include(repriced);
  junctions_.insert(junctions_.end(), misfits.reopened.begin(), misfits.reopened.end());
  return misfits;
}

void FamilyWrite::reshape(std::span<const EdgeMention> mentions, std::span<const Edge> rows) {
  if (mentions.empty() && rows.empty()) return;
  base().publish();
  std::vector<Link> links(rows.size());
  std::ranges::transform(rows, links.begin(), [](const Edge& row) {
    return Link{row.id, row.source, row.target};
  });
  GraphChanges changes;
  {
    GraphEditor editor(members_[0].roads);
    changes = editor.replace(mentions, links);
    if (changes.empty()) return;
    editor.save(each(&Member::roads));
  }
  base().publish();
  for (Member& member : members_) member.road_changes.include(changes);
  add_ends(changes, junctions_);
  reprice(members_[0], rows, RowScope::kSome);
  if (rules_ != nullptr) update_edge_dictionary(rows);
  base().publish();
}

void FamilyWrite::update_edge_dictionary(std::span<const Edge> rows) {
  TurnGraph turns = turns_of(members_[0]);
  GraphHeader dictionary = turns.edge_dictionary();
  dictionary.vertex_slots = static_cast<uint32_t>(turns.roads.header.edge_count);
  if (dictionary_is_crowded(dictionary)) {
    store_edge_dictionary(turns);
    rules_header_ = turns.header;
    return;
  }
  std::vector<DictionaryEntry> entries;
  for (const Edge& row : rows) {
    check_interrupts_at(entries.size());
    entries.push_back({row.id, turns.roads.find(row.source), 1});
  }
  update_dictionary(*rules_, turns.edge_dictionary(), std::move(entries));
}

void FamilyWrite::replace_rules(std::span<const EdgeId> last_edges, std::vector<TurnRule> current) {
  std::vector<EdgeId> touched =
      RuleBook(*rules_, rules_header_).replace(last_edges, std::move(current), rules_header_);
  if (touched.empty()) return;
  has_new_rules_ = true;
  base().publish();
  if (rules_header_.is_crowded()) {
    std::vector<TurnRule> all;
    RuleBook(*rules_, rules_header_).for_each([&](const TurnRule& rule) { all.push_back(rule); });
    write_rules(*rules_, rules_header_, [&](const RuleVisitor& visit) { std::ranges::for_each(all, visit); });
    base().publish();
  }
  sort_without_repeats(touched);
  const TurnGraph turns = turns_of(members_[0]);
  for (const EdgeId edge : touched) {
    check_interrupts();
    if (const std::optional<EdgeEnds> ends = turns.ends_of(edge))
      junctions_.insert(junctions_.end(), {ends->source, ends->target});
  }
}

std::vector<TurnGraph> FamilyWrite::family() const {
  std::vector<TurnGraph> graphs;
  graphs.reserve(members_.size());
  for (const Member& member : members_) graphs.push_back(turns_of(member));
  return graphs;
}

void FamilyWrite::list_turns_at(std::span<const Vertex> junctions) {
  junctions_.insert(junctions_.end(), junctions.begin(), junctions.end());
}

void FamilyWrite::list_turns_again() {
  sort_without_repeats(junctions_);
  std::vector<TurnGraph> graphs = family();
  const GraphChanges changes = reshape_states(graphs, junctions_);
  if (changes.empty()) return;
  base().publish();
  for (Member& member : members_) {
    member.states.header = graphs[0].states.header;
    member.state_changes.include(changes);
  }
}

void FamilyWrite::reprice_states(Member& member) {
  const TurnGraph turns = turns_of(member);
  std::vector<Vertex> junctions = junctions_;
  add_ends(member.road_changes, junctions);
  sort_without_repeats(junctions);
  GraphChanges repriced;
  if (member.road_changes.is_wholesale || junctions.size() > 4 * most_changes_to_list(member.roads.header)) {
    price_all_turns(turns_of(members_[0]), turns, Repricing::kUpdate, repriced);
  } else {
    price_turns_at(turns_of(members_[0]), turns, junctions, repriced);
  }
  member.state_changes.include(repriced);
}

void FamilyWrite::finish(Urgency urgency) {
  std::vector<uint64_t> old_stamps;
  const auto seal = [](StoredGraph& graph, const GraphChanges& changes, bool has_new_pricing) {
    if (!changes.empty() || has_new_pricing)
      write_costs_header(graph, changes.empty() ? graph.stamp : new_stamp());
  };
  for (Member& member : members_) {
    old_stamps.push_back(member.states.stamp);
    seal(member.roads, member.road_changes, member.has_new_pricing);
  }
  base().publish();
  if (rules_ != nullptr) {
    if (!junctions_.empty()) list_turns_again();
    for (Member& member : members_) {
      reprice_states(member);
      seal(member.states, member.state_changes, member.has_new_pricing);
    }
    if (TurnGraph turns = turns_of(members_[0]); has_new_rules_ || !junctions_.empty()) seal_rules(turns);
    base().publish();
  }
  follow_indexes(old_stamps, urgency);
}

void FamilyWrite::follow_indexes(std::span<const uint64_t> old_stamps, Urgency urgency) {
  std::vector<GraphWrite> writes;
  for (Member& member : members_) {
    const bool has_turns = rules_ != nullptr;
    drop_repeats(has_turns ? member.state_changes : member.road_changes);
    writes.push_back({*member.network, has_turns ? member.states : member.roads, old_stamps[writes.size()],
                      has_turns ? member.state_changes : member.road_changes, urgency});
  }
  writes[0].variants = std::span(writes).subspan(1);
  for (GraphWrite& write : writes) {
    if (!write.changes.empty()) follow_indexes_of(write);
  }
}

}  // namespace roadnet
