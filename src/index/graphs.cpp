#include "index/graphs.h"

#include "graph/id_map.h"
#include "turns/expansion.h"

namespace roadnet {

StoredGraph open_roads(NetworkStores& network) {
  return open_stored_graph(network.graph(), GraphHeader::kFormat);
}

StoredGraph open_graph(NetworkStores& network) {
  const std::optional<TurnStores> stores = network.turns();
  return stores ? open_stored_graph(*stores->states, GraphHeader::kArcsFormat) : open_roads(network);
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
  turns.rules->require(
      header.roads_stamp == turns.roads.header.stamp && header.states_stamp == turns.states.header.stamp,
      "It was stored with another version of the graph.");
  return turns;
}

void stream_graph(WritableNetwork& network) {
  store_graph(network.graph(), edges_of(network), network.workspace());
  network.publish();
  const std::optional<TurnStores> stores = network.turns();
  if (!stores) return;
  TurnGraph turns = store_rules(network, *stores);
  store_graph(
      *stores->states, [&](const EdgeVisitor& visit) { Expansion(turns).expand_all(visit); },
      network.workspace(), GraphHeader::kArcsFormat);
  seal_turns(network, turns);
}

void store_edge_dictionary(TurnGraph& turns) {
  std::vector<DictionaryEntry> entries;
  GraphCursor roads(turns.roads);
  for (Vertex vertex = 0; vertex < turns.roads.header.vertex_slots; ++vertex) {
    check_interrupts_at(vertex);
    roads.for_each_edge(vertex, [&](const HalfEdge& half, uint32_t) {
      if (half.other >= vertex) entries.push_back({half.edge, vertex, 1});
    });
  }
  GraphHeader dictionary;
  write_dictionary(*turns.rules, dictionary, entries);
  turns.header.edge_bucket_count = dictionary.bucket_count;
}

TurnGraph store_rules(WritableNetwork& network, TurnStores stores) {
  TurnGraph turns{open_roads(network), {stores.states, {}}, stores.rules, {}};
  if (const std::optional<Cost> cost = network.u_turn_cost())
    turns.header.u_turn_bits = std::bit_cast<uint64_t>(*cost);
  stores.rules->clear();
  store_edge_dictionary(turns);

  // A table with a cost for every turn is too large to check against the stored dictionary.
  IdMap numbers(turns.roads.header.edge_count);
  std::vector<EndIds> ends;
  edges_of(turns.roads)([&](const Edge& edge) {
    numbers[edge.id] = static_cast<Vertex>(ends.size());
    ends.emplace_back(edge.source, edge.target);
  });
  const std::function ends_of = [&](EdgeId edge) {
    const Vertex number = numbers.find(edge);
    return number == kNoVertex ? std::nullopt : std::optional(ends[number]);
  };
  uint64_t misfits = 0;
  TurnRule first;
  write_rules(*stores.rules, turns.header, [&](const RuleVisitor& visit) {
    network.scan_rules([&](const TurnRule& rule) {
      if (!fits_the_roads(rule, ends_of) && (misfits++ == 0 || rule < first)) first = rule;
      visit(rule);
    });
  });
  if (misfits > 0) network.pass_over_rules(misfits, first);
  network.publish();
  return turns;
}

void seal_turns(WritableNetwork& network, TurnGraph& turns) {
  network.publish();
  turns.header.roads_stamp = open_roads(network).header.stamp;
  turns.header.states_stamp = open_graph(network).header.stamp;
  write_header(*turns.rules, turns.header);
  network.publish();
}

}  // namespace roadnet
