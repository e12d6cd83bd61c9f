#include "index/fragments/maintain.h"

#include <map>

namespace roadnet::fragments {
namespace {

// A removed edge stays, closed.
void copy_costs(GraphEditor& graph, Vertex source, Vertex target, LocalEdge& edge) {
  const bool from_source = graph.edges_of(source).size() <= graph.edges_of(target).size();
  edge.cost = edge.reverse_cost = kInfinity;
  for (const HalfEdge& half : graph.edges_of(from_source ? source : target)) {
    if (half.vacant() || half.edge != edge.id) continue;
    edge.cost = from_source ? half.out : half.in;
    edge.reverse_cost = from_source ? half.in : half.out;
  }
}

void repair(const Stored& stored, GraphEditor& graph, uint32_t number,
            std::vector<std::pair<Vertex, Vertex>>& changed) {
  sort_without_repeats(changed);
  Fragment fragment = Fragment::read(stored, number);
  const std::vector<LocalEdge> before = fragment.graph.edges;
  for (LocalEdge& edge : fragment.graph.edges) {
    const Vertex source = fragment.vertices[edge.source];
    const Vertex target = fragment.vertices[edge.target];
    if (std::ranges::binary_search(changed, std::pair(source, target)))
      copy_costs(graph, source, target, edge);
  }
  if (fragment.graph.edges == before) return;
  Matrix matrix = Matrix::read(stored, number);
  stored.store->require(matrix.size() <= fragment.graph.size(), "A matrix does not match its fragment.");
  matrix.costs = distances_among_first(fragment.graph, matrix.size());
  fragment.write(*stored.store, number);
  matrix.write(*stored.store, number);
}

}  // namespace

bool follow(const Stored& stored, GraphEditor& graph, const GraphChanges& changes) {
  if (!changes.added.empty()) return false;
  // Both the changes and the fragments have an edge's lower end first.
  std::map<uint32_t, std::vector<std::pair<Vertex, Vertex>>> by_fragment;
  ArrayCache<uint32_t> homes(*stored.store, kHomesKey);
  BoundaryLists<Membership> memberships(*stored.store, kMembershipsKind);
  for (const EdgeEnds ends : changes.changed) {
    check_interrupts();
    const uint32_t home = std::min(homes[ends.source], homes[ends.target]);
    const auto note = [&](Membership membership) {
      by_fragment[membership.fragment].emplace_back(ends.source, ends.target);
    };
    home < kOnBoundary ? note({home, 0}) : memberships.for_each(home - kOnBoundary, note);
  }
  size_t done = 0;
  for (auto& [number, changed] : by_fragment) {
    report_progress("repairing fragments", done++, by_fragment.size());
    repair(stored, graph, number, changed);
  }
  Header header = stored.header;
  header.graph_stamp = graph.header().stamp;
  header.has_bounds = 0;
  write_header(*stored.store, header);
  return true;
}

}  // namespace roadnet::fragments
