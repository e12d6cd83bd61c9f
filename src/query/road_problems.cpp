#include "query/road_problems.h"

#include "base/monitor.h"
#include "graph/components.h"
#include "query/reach.h"

namespace roadnet {
namespace {

// The vertices to or from which a route leads from the vertex of the largest component with the least id.
std::vector<bool> linked_vertices(Network& network, std::span<const uint32_t> components) {
  GraphCursor cursor(network.roads());
  Vertex main = kNoVertex;
  VertexId least_id = 0;
  for (Vertex vertex = 0; vertex < components.size(); ++vertex) {
    check_interrupts_at(vertex);
    if (components[vertex] != 1 || (main != kNoVertex && cursor.id(vertex) > least_id)) continue;
    main = vertex;
    least_id = cursor.id(vertex);
  }
  std::vector<bool> is_linked(components.size());
  std::array origin{Stop{main}};
  for (const Direction direction : {Direction::kForward, Direction::kBackward}) {
    for (const EnteredEdge& entered : entered_edges(network, origin, direction, kInfinity)) {
      const StoredEdge& edge = entered.edge;
      if (entered.at_source + Place{edge, 0}.cost_to(1, direction) < kInfinity) is_linked[edge.target] = true;
      if (entered.at_target + Place{edge, 1}.cost_to(0, direction) < kInfinity) is_linked[edge.source] = true;
    }
  }
  return is_linked;
}

}  // namespace

RoadProblems road_problems(Network& network) {
  const std::vector<uint32_t> components = strong_components(network.roads());
  const bool has_outside = std::ranges::any_of(components, [](uint32_t component) { return component > 1; });
  const std::vector<bool> is_linked =
      has_outside ? linked_vertices(network, components) : std::vector<bool>{};
  const auto is_trapped = [&](Vertex vertex) { return components[vertex] > 1 && is_linked[vertex]; };

  RoadProblems problems;
  GraphCursor cursor(network.roads());
  std::vector<StoredEdge> edges;
  for (Vertex vertex = 0; vertex < components.size(); ++vertex) {
    check_interrupts_at(vertex);
    edges.clear();
    cursor.for_each_edge(vertex, [&](const HalfEdge& half, uint32_t) {
      edges.push_back({half.edge, vertex, half.other, half.out, half.in});
    });
    if (edges.empty()) continue;
    std::ranges::sort(edges, {}, [](const StoredEdge& edge) { return std::pair(edge.target, edge.id); });
    if (edges.front().target == edges.back().target)
      problems.dead_ends.push_back({edges.front(), cursor.id(vertex), cursor.id(edges.front().target)});
    for (size_t i = 0; i < edges.size(); ++i) {
      const StoredEdge& edge = edges[i];
      if (edge.target < vertex) continue;
      if (components[vertex] > 1 || components[edge.target] > 1)
        (is_trapped(vertex) || is_trapped(edge.target) ? problems.traps : problems.islands)
            .push_back(edge.id);
      if (i > 0 && edges[i - 1].target == edge.target && edges[i - 1].id != edge.id)
        problems.parallel.insert(problems.parallel.end(), {edges[i - 1].id, edge.id});
    }
  }
  for (std::vector<EdgeId>* ids : {&problems.islands, &problems.traps, &problems.parallel})
    sort_without_repeats(*ids);
  return problems;
}

}  // namespace roadnet
