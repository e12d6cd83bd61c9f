#include "network/following.h"

#include "base/monitor.h"
#include "index/table.h"
#include "turns/expansion.h"

namespace roadnet {
namespace {

constexpr const char* kStale = "is now stale; queries stay exact without it, and a refresh is due";

void tell(WritableNetwork& network, IndexName index, const std::string& state) {
  network.notice(concat("index \"", index, "\" of network \"", network.name(), "\" ", state),
                 refresh_hint(network.name()));
}

bool may_hold_in_memory(WritableNetwork& network, const StoredGraph& graph) {
  const HierarchyType* hierarchy = built_hierarchy(network);
  return hierarchy != nullptr ? hierarchy->is_built_in_memory()
                              : graph.header.edge_count <= network.most_edges_in_memory();
}

void save(WritableNetwork& network, GraphEditor& graph, const GraphChanges& changes, Urgency urgency) {
  const uint64_t old_stamp = graph.header().stamp;
  graph.save();
  GraphWrite write{network, graph, changes, urgency, std::nullopt};
  for (const IndexName index : index_names()) {
    ChunkStore* store = network.index(index);
    // One without a header is still being restored, and will be found stale.
    if (store == nullptr || !format_of(*store)) continue;
    const IndexType& type = *built_index(network, index);
    const IndexStatus before = type.status(*store);
    if (before.graph_stamp != old_stamp) continue;
    const bool followed = type.follow(*store, write);
    network.publish();
    if (urgency == Urgency::kRefresh) continue;
    if (!followed) tell(network, index, kStale);
    const char* wear = followed ? type.status(*store).wear : nullptr;
    if (wear != nullptr && before.wear == nullptr)
      tell(network, index, concat(wear, ", and a refresh is due"));
  }
  network.publish();
}

// What changes at one junction is found by listing all its turns again.
void follow_junctions(WritableNetwork& network, TurnGraph& turns, std::vector<Vertex> junctions) {
  sort_without_repeats(junctions);
  std::vector<Edge> arcs;
  std::vector<VertexId> tails;
  {
    Expansion expansion(turns);
    for (const Vertex junction : junctions) {
      expansion.expand(junction, [&](const Edge& arc) {
        arcs.push_back(arc);
        tails.push_back(arc.source);
      });
      std::ranges::copy(expansion.obsolete_states(junction), std::back_inserter(tails));
    }
  }
  sort_without_repeats(tails);
  GraphEditor states(turns.states);
  const GraphChanges changes = states.replace_arcs(tails, std::move(arcs));
  if (!changes.empty()) save(network, states, changes, Urgency::kWrite);
  seal_turns(network, turns);
}

void follow_roads(WritableNetwork& network, TurnGraph& turns, GraphEditor& roads, const GraphChanges& changes,
                  std::span<const Edge> current) {
  roads.save();
  network.publish();
  turns.roads = open_roads(network);
  GraphHeader dictionary = turns.edge_dictionary();
  dictionary.vertex_slots = static_cast<uint32_t>(turns.roads.header.edge_count);
  if (dictionary_is_crowded(dictionary)) {
    store_edge_dictionary(turns);
  } else if (!changes.added.empty()) {
    std::vector<DictionaryEntry> entries;
    for (const Edge& edge : current) entries.push_back({edge.id, turns.roads.find(edge.source), 1});
    update_dictionary(*turns.rules, turns.edge_dictionary(), std::move(entries));
  }
  std::vector<Vertex> junctions;
  for (const EdgeEnds ends : changes.changed) junctions.insert(junctions.end(), {ends.source, ends.target});
  follow_junctions(network, turns, std::move(junctions));
}

// Incomplete rows are not stored, so only this tells their writer that they have no effect.
bool has_same_rules(WritableNetwork& network) {
  const std::optional<TurnGraph> turns = open_turns(network);
  if (!turns) return true;
  uint64_t incomplete = 0;
  const uint64_t current = fingerprint([&](const RuleVisitor& visit) {
    network.scan_rules([&](const TurnRule& rule) {
      incomplete += rule.path.size() < 2 ? 1 : 0;
      visit(rule);
    });
  });
  if (current != turns->header.fingerprint) return false;
  if (incomplete > 0) network.pass_over_rules(incomplete, {});
  return true;
}

void follow_both_tables(WritableNetwork& network, const TurnGraph& before, GraphEditor& roads,
                        bool roads_changed, Urgency urgency) {
  if (!roads_changed && !before.header.is_crowded() && has_same_rules(network)) return;
  if (roads_changed) roads.save();
  network.publish();
  TurnGraph turns = store_rules(network, {before.rules, before.states.store});
  std::vector<Edge> arcs;
  Expansion(turns).expand_all([&](const Edge& arc) { arcs.push_back(arc); });
  GraphEditor states(before.states);
  const GraphChanges changes = states.replace_all_arcs(std::move(arcs));
  if (!changes.empty()) save(network, states, changes, urgency);
  seal_turns(network, turns);
}

// Most large writes change only costs, which needs no sorting and no look-up of vertices.
GraphChanges take_in_table(WritableNetwork& network, std::optional<GraphEditor>& roads) {
  const StoredGraph stored = open_roads(network);
  std::vector<Edge> rows;
  reserve_large(rows, std::min<uint64_t>(stored.header.edge_count, 1 << 22));
  network.scan_edges([&](const Edge& edge) { rows.push_back(edge); });
  if (std::optional<GraphChanges> changes = roads.emplace(stored).replace_costs(rows))
    return std::move(*changes);
  sort_and_check_ids(rows);
  return roads.emplace(stored).replace_all(rows);
}

}  // namespace

void follow_rows(WritableNetwork& network, std::span<const EdgeMention> mentions) {
  std::vector<EdgeId> ids;
  for (const EdgeMention& mention : mentions) ids.push_back(mention.id);
  sort_without_repeats(ids);
  std::optional<TurnGraph> turns = open_turns(network);
  GraphEditor roads(open_roads(network));
  const std::vector<Edge> current = network.read_edges(ids);
  const GraphChanges changes = roads.replace(mentions, current);
  if (changes.empty()) return;
  turns ? follow_roads(network, *turns, roads, changes, current)
        : save(network, roads, changes, Urgency::kWrite);
}

void follow_rules(WritableNetwork& network, std::vector<EdgeId> last_edges) {
  std::optional<TurnGraph> turns = open_turns(network);
  if (!turns) return;
  sort_without_repeats(last_edges);
  std::vector<TurnRule> current = network.read_rules(last_edges);
  std::vector<TurnRule> misfits;
  std::ranges::copy_if(current, std::back_inserter(misfits),
                       [&](const TurnRule& rule) { return !fits_the_roads(rule, *turns); });
  if (!misfits.empty()) network.pass_over_rules(misfits.size(), std::ranges::min(misfits));

  const std::vector<EdgeId> touched =
      RuleBook(*turns->rules, turns->header).replace(last_edges, std::move(current), turns->header);
  if (touched.empty()) return;
  network.publish();
  if (turns->header.is_crowded()) {
    std::vector<TurnRule> all;
    RuleBook(*turns->rules, turns->header).for_each([&](const TurnRule& rule) { all.push_back(rule); });
    write_rules(*turns->rules, turns->header,
                [&](const RuleVisitor& visit) { std::ranges::for_each(all, visit); });
    network.publish();
  }
  std::vector<Vertex> junctions;
  for (const EdgeId edge : touched) {
    check_interrupts();
    if (const std::optional<EdgeEnds> ends = turns->ends_of(edge))
      junctions.insert(junctions.end(), {ends->source, ends->target});
  }
  follow_junctions(network, *turns, std::move(junctions));
}

bool matches_table(WritableNetwork& network) {
  const StoredGraph stored = open_roads(network);
  return fingerprint(edges_of(stored)) == fingerprint(edges_of(network)) && has_same_rules(network);
}

void follow_table(WritableNetwork& network, Urgency urgency) {
  if (!may_hold_in_memory(network, open_graph(network))) {
    if (matches_table(network)) return;
    stream_graph(network);
    for (const IndexName index : index_names()) {
      if (urgency == Urgency::kWrite && network.index(index) != nullptr) tell(network, index, kStale);
    }
    return;
  }
  const std::optional<TurnGraph> turns = open_turns(network);
  std::optional<GraphEditor> roads;
  const GraphChanges changes = take_in_table(network, roads);
  if (turns) return follow_both_tables(network, *turns, *roads, !changes.empty(), urgency);
  if (!changes.empty()) save(network, *roads, changes, urgency);
}

}  // namespace roadnet
