#include "network/verification.h"

#include "base/monitor.h"
#include "index/table.h"
#include "turns/state_costs.h"

namespace roadnet {
namespace {

// The same for both halves of an edge, and never for two different edges, but by chance.
uint64_t fingerprint(const HalfEdge& half, Vertex vertex) {
  const bool from_lower = vertex < half.other;
  uint64_t sum = scramble(half.edge) + std::min(vertex, Vertex{half.other});
  sum = scramble(sum) + std::max(vertex, Vertex{half.other});
  sum = scramble(sum) + std::bit_cast<uint64_t>(from_lower ? Cost{half.out} : Cost{half.in});
  return scramble(scramble(sum) + std::bit_cast<uint64_t>(from_lower ? Cost{half.in} : Cost{half.out}));
}

void verify_graph(const StoredGraph& stored) {
  GraphCursor graph(stored);
  ChunkStore& store = *stored.store;
  uint64_t vertices = 0;
  uint64_t edges = 0;
  uint64_t unmatched = 0;
  for (Vertex vertex = 0; vertex < stored.header.vertex_slots; ++vertex) {
    check_interrupts_at(vertex);
    bool has_edges = false;
    graph.for_each_edge(vertex, [&](const HalfEdge& half, uint32_t) {
      has_edges = true;
      edges += half.other >= vertex ? 1 : 0;
      if (half.other != vertex)
        unmatched += half.other > vertex ? fingerprint(half, vertex) : -fingerprint(half, vertex);
    });
    vertices += has_edges ? 1 : 0;
    const auto entry = look_up(store, stored.header, graph.id(vertex));
    store.require(entry && entry->vertex == vertex && entry->has_edges == has_edges,
                  "An id does not lead to its vertex.");
  }
  store.require(unmatched == 0, "The two ends of an edge disagree.");
  store.require(vertices == stored.header.vertex_count && edges == stored.header.edge_count,
                "Its counts are wrong.");
  for (uint32_t bucket = 0; bucket < stored.header.bucket_count; ++bucket) {
    check_interrupts_at(bucket);
    BlobReader(store, bucket_key(bucket)).at<uint32_t>(0);
  }
}

uint64_t fingerprint_of_open_arcs(const EdgeScan& scan) {
  return roadnet::fingerprint([&](const EdgeVisitor& visit) {
    scan([&](Edge arc) {
      arc.id = 0;
      if (std::min(arc.cost, arc.reverse_cost) < kInfinity) visit(arc);
    });
  });
}

EdgeScan expected_arcs(const TurnGraph& turns) {
  return [&](const EdgeVisitor& visit) {
    Junctions junctions(turns.roads);
    Expansion(turns).expand_all([&](const Link& arc) {
      const Cost edge = junctions.travel_of(State::of(arc.target)).cost;
      visit({0, arc.source, arc.target, turns.states.pricing.weigh(arc.turn) + edge, kInfinity});
    });
  };
}

void verify_turns(const TurnGraph& base, const TurnGraph& turns) {
  verify_graph(turns.states);
  RulesHeader totals;
  RuleBook(*turns.rules, turns.header).for_each([&](const TurnRule& rule) { totals.count(rule, 1); });
  turns.rules->require(totals.fingerprint == turns.header.fingerprint &&
                           totals.rule_count == turns.header.rule_count &&
                           totals.long_rules == turns.header.long_rules,
                       "Its counts are wrong.");
  edges_of(turns.roads)([&](const Edge& edge) {
    turns.rules->require(turns.ends_of(edge.id).has_value(), "An id does not lead to its edge.");
  });
  GraphChanges changes;
  if (!turns.states.header.is_joined()) price_all_turns(base, turns, Repricing::kCompareOnly, changes);
  turns.states.costs->require(changes.empty() && fingerprint_of_open_arcs(edges_of(turns.states)) ==
                                                     fingerprint_of_open_arcs(expected_arcs(turns)),
                              "Its arcs are not the turns that the rules allow.");
}

}  // namespace

Problem problem_from(const std::string& index, const Error& error) {
  return {index, concat(error.what(), error.detail().empty() ? "" : ": ", error.detail())};
}

std::vector<Problem> find_damage(NetworkStores& network) {
  uint64_t stamp = 0;
  try {
    verify_graph(open_roads(network));
    if (const std::optional<TurnGraph> turns = open_turns(network))
      verify_turns(open_turns(network.base()).value_or(*turns), *turns);
    stamp = open_graph(network).stamp;
  } catch (const Unreadable& error) {
    return {problem_from("graph", error)};
  }
  std::vector<Problem> problems;
  for (const IndexName index : index_names()) {
    try {
      const IndexType* type = built_index(network, index);
      if (type == nullptr || type->status(*network.index(index)).graph_stamp != stamp) continue;
      Network opened(network);
      type->verify(opened);
    } catch (const Unreadable& error) {
      problems.push_back(problem_from(std::string(index), error));
    }
  }
  return problems;
}

std::optional<Problem> compare_with_table(NetworkStores& network, const RowScan& rows,
                                          uint64_t most_in_memory) {
  const StoredGraph graph = open_roads(network);
  const EdgeScan scan = weighed(rows, graph.weighing());
  if (roadnet::fingerprint(edges_of(graph)) == roadnet::fingerprint(scan)) return std::nullopt;
  if (graph.header.edge_count > most_in_memory || graph.header.is_joined())
    return Problem{"graph", "the stored graph differs from the edge table"};
  std::vector<Edge> edges;
  scan([&](const Edge& edge) { edges.push_back(edge); });
  GraphChanges changes;
  const Misfits misfits =
      reprice_edges(graph, edges, RowScope::kWholeTable, Repricing::kCompareOnly, changes);
  std::vector<EdgeId> strays(misfits.stored.size());
  std::ranges::transform(misfits.stored, strays.begin(), &EdgeMention::id);
  sort_without_repeats(strays);
  const size_t places = changes.changed.size() + strays.size() + misfits.rows.size();
  if (places == 0) return std::nullopt;
  return Problem{"graph", concat("the stored graph differs from the edge table in ", places,
                                 places == 1 ? " place" : " places", ", such as edge ", misfits.example)};
}

std::optional<Problem> compare_with_rules(NetworkStores& network, const RuleScan& rules) {
  const std::optional<TurnGraph> turns = open_turns(network);
  if (!turns || turns->header.fingerprint == roadnet::fingerprint(rules)) return std::nullopt;
  return Problem{"turns", "the stored rules differ from the turn table"};
}

}  // namespace roadnet
