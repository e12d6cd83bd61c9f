#include "fixtures.h"

#include <boost/graph/adjacency_list.hpp>
#include <boost/graph/dijkstra_shortest_paths.hpp>
#include <set>

#include "network/following.h"
#include "network/verification.h"
#include "query/one_to_all.h"
#include "query/router.h"

namespace roadnet::test {

Cost Generator::cost() {
  if (below(8) == 0) return costs_ == Costs::kSymmetric ? 0 : kInfinity;
  if (costs_ == Costs::kReal)
    return below(20) == 0 ? 0 : std::uniform_real_distribution<Cost>(0, 100)(random_);
  return static_cast<Cost>(below(costs_ == Costs::kSymmetric ? 1000 : 4));
}

Edge Generator::edge(VertexId source, VertexId target) {
  const Cost forward = cost();
  return {++last_id_ * 7 - 100, source, target, forward, costs_ == Costs::kSymmetric ? forward : cost()};
}

EdgeTable Generator::town(int side) {
  EdgeTable table;
  const auto add = [&](VertexId source, VertexId target) {
    const Edge added = edge(source * 3 - 50, target * 3 - 50);
    table[added.id] = added;
  };
  const int count = side * side;
  for (int at = 0; at < count; ++at) {
    if ((at + 1) % side != 0 && below(7) != 0) add(at, at + 1);
    if (at + side < count && below(7) != 0) add(at + side, at);
    if (below(40) == 0) add(at, at);
    if (below(40) == 0) add(at + 1, at);
    if (below(400) == 0) add(at, static_cast<VertexId>(below(count)));
    if (below(60) == 0) add(count + 2 * at + 1, count + 2 * at + 2);
  }
  add(0, 1);
  return table;
}

EdgeTable Generator::tangle(int vertices, int edges) {
  EdgeTable table;
  for (int i = 0; i < edges; ++i) {
    const Edge added = edge(static_cast<VertexId>(below(vertices)), static_cast<VertexId>(below(vertices)));
    table[added.id] = added;
  }
  return table;
}

const Edge& Generator::any_edge(const EdgeTable& table) {
  const auto found = table.lower_bound(static_cast<EdgeId>(below(last_id_ * 7)) - 100);
  return (found == table.end() ? table.begin() : found)->second;
}

VertexId Generator::any_vertex(const EdgeTable& table) {
  if (table.empty()) return 0;
  const Edge& some = any_edge(table);
  return below(2) == 0 ? some.source : some.target;
}

void Generator::write(MemoryNetwork& network, int rows) {
  EdgeTable& table = network.table;
  std::vector<EdgeMention> mentions;
  const auto mention = [&](const Edge& row) { mentions.push_back({row.id, row.source, row.target}); };
  const auto end = [&] {
    return below(4) == 0 ? static_cast<VertexId>(-1000 - below(50)) : any_vertex(table);
  };
  for (int i = 0; i < rows; ++i) {
    const size_t kind = table.empty() ? 0 : below(8);
    Edge row = edge(end(), end());
    if (kind >= 2) {
      const Edge old = any_edge(table);
      mention(old);
      table.erase(old.id);
      if (kind == 2) continue;
      row = {old.id, old.source, kind == 3 ? row.target : old.target, row.cost, row.reverse_cost};
    }
    mention(table[row.id] = row);
  }
  follow_rows(network, mentions);
}

TurnRule Generator::rule(const EdgeTable& table) {
  const Edge& first = any_edge(table);
  TurnRule made{{first.id}, std::nullopt, below(2) == 0 ? kInfinity : cost()};
  VertexId at = below(2) == 0 ? first.source : first.target;
  const size_t length = 2 + below(2) * (1 + below(2));
  if (length == 2 && below(2) == 0) made.via = at;
  while (made.path.size() < length) {
    std::vector<Edge> onward;
    for (const auto& [id, edge] : table) {
      if (edge.source == at || edge.target == at) onward.push_back(edge);
    }
    const Edge& next = below(30) == 0 ? any_edge(table) : onward[below(onward.size())];
    made.path.push_back(next.id);
    at = next.source == at ? next.target : next.source;
  }
  return made;
}

void Generator::write_rules(MemoryNetwork& network, int rows) {
  std::vector<TurnRule>& rules = network.rules;
  std::vector<EdgeId> last_edges;
  for (int i = 0; i < rows && !network.table.empty(); ++i) {
    const size_t kind = rules.empty() ? 0 : below(4);
    if (kind < 2) rules.push_back(rule(network.table));
    const auto written = kind < 2 ? rules.end() - 1 : rules.begin() + static_cast<int>(below(rules.size()));
    last_edges.push_back(written->path.back());
    if (kind == 2) written->cost = cost();
    if (kind == 3) rules.erase(written);
  }
  follow_rules(network, last_edges);
}

std::map<VertexId, Cost> reference_distances(const EdgeTable& table, VertexId source) {
  std::map<VertexId, size_t> numbers{{source, 0}};
  for (const auto& [id, edge] : table) {
    numbers.emplace(edge.source, numbers.size());
    numbers.emplace(edge.target, numbers.size());
  }
  boost::adjacency_list<boost::vecS, boost::vecS, boost::directedS, boost::no_property,
                        boost::property<boost::edge_weight_t, Cost>>
      graph(numbers.size());
  for (const auto& [id, edge] : table) {
    if (edge.cost < kInfinity) add_edge(numbers[edge.source], numbers[edge.target], edge.cost, graph);
    if (edge.reverse_cost < kInfinity)
      add_edge(numbers[edge.target], numbers[edge.source], edge.reverse_cost, graph);
  }
  std::vector<Cost> found(numbers.size());
  boost::dijkstra_shortest_paths(graph, 0, boost::distance_map(found.data()).distance_inf(kInfinity));
  std::map<VertexId, Cost> distances;
  for (const auto& [id, number] : numbers) distances[id] = found[number];
  return distances;
}

bool same_cost(Cost a, Cost b) { return a == b || std::abs(a - b) <= 1e-9 * std::min(a, b); }

std::string path_fault(const EdgeTable& table, const Path& path, VertexId source, VertexId target,
                       Cost expected) {
  if (expected == kInfinity) return path.empty() ? "" : "a path where there is no route";
  std::set<VertexId> visited{source};
  VertexId at = source;
  Cost total = 0;
  for (const PathStep& step : path) {
    const auto found = table.find(step.edge);
    if (found == table.end() || step.from != at) return concat("a break at edge ", step.edge);
    const Edge& edge = found->second;
    const bool forward = edge.source == at;
    if ((!forward && edge.target != at) || step.cost != (forward ? edge.cost : edge.reverse_cost)) {
      return concat("a wrong use of edge ", step.edge);
    }
    at = forward ? edge.target : edge.source;
    total += step.cost;
    if (!visited.insert(at).second) return concat("a second visit of ", at);
  }
  return at == target && same_cost(total, expected) ? "" : concat("a path to ", at, " of cost ", total);
}

namespace {

// The ends of the edges that touch a vertex.
std::set<VertexId> ends_around(const EdgeTable& table, VertexId centre) {
  std::set<VertexId> ends;
  for (const auto& [id, edge] : table) {
    if (edge.source == centre || edge.target == centre) ends.insert({edge.source, edge.target});
  }
  return ends;
}

// Both ends of an edge, as a point on it has; sometimes with their neighbours, or a vertex from anywhere.
std::map<VertexId, Cost> weighted_ends(const EdgeTable& table, Generator& generator) {
  const Edge& edge = generator.any_edge(table);
  std::map<VertexId, Cost> ends;
  for (const VertexId id : {edge.source, edge.target}) ends[id] = static_cast<Cost>(generator.below(5));
  if (generator.below(3) == 0) {
    for (const VertexId id : ends_around(table, edge.source))
      ends[id] = static_cast<Cost>(generator.below(9));
  }
  while (generator.below(3) == 0) ends[generator.any_vertex(table)] = static_cast<Cost>(generator.below(300));
  return ends;
}

std::string weighted_fault(Search& search, const StoredGraph& graph, const EdgeTable& table,
                           Generator& generator) {
  std::vector<std::map<VertexId, Cost>> ids;
  EndpointLists lists;
  for (int i = 0; i < 3; ++i) {
    for (const auto& [id, cost] : ids.emplace_back(weighted_ends(table, generator)))
      lists.values.push_back({graph.find(id), cost});
    if (i != 1)
      lists.values.push_back({lists.values.back().vertex, lists.values.back().cost + 1});  // a repeat
    lists.end_list();
  }
  std::vector<std::vector<Cost>> matrix;
  search.matrix(lists, lists,
                [&](size_t, std::span<const Cost> row) { matrix.emplace_back(row.begin(), row.end()); });
  std::vector<Cost> expected(ids.size(), kInfinity);
  for (const auto& [start, before] : ids[0]) {
    std::map<VertexId, Cost> distances = reference_distances(table, start);
    for (size_t j = 0; j < ids.size(); ++j) {
      for (const auto& [end, after] : ids[j])
        expected[j] = std::min(expected[j], before + distances[end] + after);
    }
  }
  for (size_t j = 0; j < ids.size(); ++j) {
    const Cost cost = search.distance(lists[0], lists[j]);
    if (!same_cost(cost, expected[j]) || !same_cost(matrix[0][j], expected[j]))
      return concat("weighted ends cost ", expected[j], ", but got ", cost, " and cell ", matrix[0][j]);
    if (cost == kInfinity) continue;
    Path path;
    const VertexPair joined = search.last_path(path);
    const VertexId start = GraphCursor(graph).id(joined.source);
    const VertexId end = GraphCursor(graph).id(joined.target);
    const Cost between = reference_distances(table, start)[end];
    if (!same_cost(ids[0].at(start) + between + ids[j].at(end), cost)) return "a path between the wrong ends";
    if (std::string fault = path_fault(table, path, start, end, between); !fault.empty()) return fault;
  }
  return "";
}

}  // namespace

std::string routing_fault(MemoryNetwork& stores, Method method, Generator& generator, int sources,
                          size_t avoid_one_in) {
  if (stores.table.empty()) return "";
  Network network(stores);
  EdgeTable table = stores.table;
  std::vector<EdgeId> avoided;
  for (auto& [id, edge] : table) {
    if (avoid_one_in == 0 || generator.below(avoid_one_in) != 0) continue;
    avoided.push_back(id);
    edge.cost = edge.reverse_cost = kInfinity;
  }
  Router router(network, method, Wanted::kDistances, avoided);
  std::vector<VertexId> ids(24);
  std::vector<Vertex> vertices;
  vertices.reserve(ids.size());
  for (VertexId& id : ids) vertices.push_back(network.graph().find(id = generator.any_vertex(stores.table)));

  std::vector<std::vector<Cost>> matrix;
  router.matrix(std::span(vertices).first(sources), vertices,
                [&](size_t, std::span<const Cost> row) { matrix.emplace_back(row.begin(), row.end()); });
  Path path;
  for (int i = 0; i < sources; ++i) {
    std::map<VertexId, Cost> expected = reference_distances(table, ids[i]);
    std::vector<VertexPair> pairs;
    pairs.reserve(vertices.size());
    for (const Vertex target : vertices) pairs.push_back({vertices[i], target});
    std::vector<Path> batch;
    router.paths(pairs, [&](size_t, const Path& found) { batch.push_back(found); });
    for (size_t j = 0; j < ids.size(); ++j) {
      const Cost cost = router.distance(vertices[i], vertices[j]);
      router.last_path(path);
      std::string fault = path_fault(table, path, ids[i], ids[j], expected[ids[j]]) +
                          path_fault(table, batch.at(j), ids[i], ids[j], expected[ids[j]]);
      if (!same_cost(cost, expected[ids[j]])) fault = concat("distance ", cost);
      if (!same_cost(matrix.at(i)[j], expected[ids[j]])) fault = concat("matrix cell ", matrix[i][j]);
      if (!fault.empty())
        return concat(ids[i], " to ", ids[j], " costs ", expected[ids[j]], ", but got ", fault);
    }
  }
  return weighted_fault(router.search(), network.graph(), table, generator);
}

double work_of_several_ends(MemoryNetwork& stores, Method method, Generator& generator) {
  Network network(stores);
  Router several(network, method);
  Router single(network, method);
  for (int trial = 0; trial < 20; ++trial) {
    std::array<std::vector<Endpoint>, 2> sides;
    for (std::vector<Endpoint>& side : sides) {
      for (const VertexId id : ends_around(stores.table, generator.any_vertex(stores.table)))
        side.push_back({network.graph().find(id)});
    }
    several.search().distance(sides[0], sides[1]);
    single.search().distance_of({sides[0][0].vertex, sides[1][0].vertex});
  }
  return static_cast<double>(several.search().counters().arcs_relaxed) /
         static_cast<double>(single.search().counters().arcs_relaxed);
}

std::string tree_fault(MemoryNetwork& stores, Generator& generator) {
  if (stores.table.empty()) return "";
  Network network(stores);
  const VertexId root = generator.any_vertex(stores.table);
  EdgeTable table = stores.table;
  for (const Direction direction : {Direction::kForward, Direction::kBackward}) {
    std::map<VertexId, TreeEdge> tree;
    shortest_path_tree(network, kHierarchyMethod, network.graph().find(root), direction, kInfinity,
                       [&](const std::vector<TreeEdge>& edges) {
                         for (const TreeEdge& edge : edges) tree[edge.node] = edge;
                       });
    for (const auto& [id, expected] : reference_distances(table, root)) {
      if (!same_cost(tree.contains(id) ? tree[id].distance : kInfinity, expected))
        return concat("the distance of ", id);
      Path path;
      for (VertexId at = id; tree.contains(at) && at != root && path.size() < tree.size();
           at = tree[at].parent) {
        path.push_back({tree[at].parent, tree[at].edge, tree[at].cost});
      }
      std::ranges::reverse(path);
      if (std::string fault = path_fault(table, path, root, id, expected); !fault.empty()) return fault;
    }
    for (auto& [id, edge] : table) std::swap(edge.cost, edge.reverse_cost);
  }
  return "";
}

std::string damage_of(MemoryNetwork& network) {
  const std::vector<Problem> problems = find_damage(network);
  if (!problems.empty()) return problems[0].description;
  return compare_with_table(network, rows_of(network), UINT64_MAX).value_or(Problem{}).description;
}

}  // namespace roadnet::test
