#include "query/one_to_all.h"

#include "graph/dijkstra.h"
#include "index/table.h"

namespace roadnet {
namespace {

// False, with nothing handed over, if the search would take more than `most_work` steps.
bool search_tree(const StoredGraph& graph, Vertex root, Direction direction, Cost max_cost,
                 uint64_t most_work, const TreeSink& sink) {
  Dijkstra search(graph, direction);
  search.start_at(root);
  std::vector<TreeEdge> edges;
  for (Vertex vertex = search.settle_next(max_cost); vertex != kNoVertex;
       vertex = search.settle_next(max_cost)) {
    if (search.counters().arcs_relaxed > most_work) return false;
    const Dijkstra::Label label = search.label(vertex);
    const VertexId id = search.cursor().id(vertex);
    if (vertex == root) {
      edges.push_back({id, id, -1, 0, 0});
      continue;
    }
    const HalfEdge half = search.cursor().half_edge(label.previous, label.arc);
    edges.push_back(
        {id, search.cursor().id(label.previous), half.edge, half.cost(direction), label.distance});
    if (most_work == UINT64_MAX && edges.size() == 1024) sink(std::exchange(edges, {}));
  }
  sink(edges);
  return true;
}

const HierarchyType* current_hierarchy(Network& network) {
  const HierarchyType* type = built_hierarchy(network.stores());
  return type != nullptr && type->offer(network, Wanted::kMatrix) ? type : nullptr;
}

}  // namespace

void sweep(Network& network, const EndpointLists& sources, Direction direction, DistanceTable& table) {
  if (const HierarchyType* hierarchy = current_hierarchy(network))
    return hierarchy->sweep(network, sources, direction, table);
  for (size_t lane = 0; lane < sources.size(); ++lane) {
    Dijkstra search(network.graph(), direction);
    search.start_at(sources[lane]);
    for (Vertex vertex = search.settle_next(); vertex != kNoVertex; vertex = search.settle_next()) {
      table.of(vertex)[lane] = search.label(vertex).distance;
    }
  }
}

void shortest_path_tree(Network& network, Method method, Vertex root, Direction direction, Cost max_cost,
                        const TreeSink& sink) {
  const bool can_sweep = method != kDijkstraMethod && current_hierarchy(network) != nullptr;
  if (method == kHierarchyMethod && !can_sweep) network.throw_unusable(kHierarchyIndex);
  if (root == kNoVertex) return;
  const StoredGraph& graph = network.graph();
  // A search goes first, until it has cost about what a sweep would. Without a limit it only looks for an
  // island.
  const uint64_t most_work = 1000 + graph.header.edge_count / (max_cost < kInfinity ? 4 : 1000);
  if (method != kHierarchyMethod &&
      search_tree(graph, root, direction, max_cost, can_sweep ? most_work : UINT64_MAX, sink)) {
    return;
  }
  DistanceTable table(graph.checked_size(), 1);
  sweep(network, endpoints_at(std::array{root}), direction, table);
  tree_from_distances(graph, root, direction, table, max_cost, sink);
}

}  // namespace roadnet
