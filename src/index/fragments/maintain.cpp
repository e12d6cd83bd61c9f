#include "index/fragments/maintain.h"

#include <map>

namespace roadnet::fragments {
namespace {

// A removed edge stays, closed.
void copy_costs(GraphCursor& graph, Vertex source, Vertex target, LocalEdge& edge) {
  const bool from_source = graph.slot_count(source) <= graph.slot_count(target);
  edge.cost = edge.reverse_cost = kInfinity;
  graph.for_each_edge(from_source ? source : target, [&](const HalfEdge& half, uint32_t) {
    if (half.edge != edge.id || half.other != (from_source ? target : source)) return;
    edge.cost = from_source ? half.out : half.in;
    edge.reverse_cost = from_source ? half.in : half.out;
  });
}

// No `changed` ends means that any may have.
void repair(const Stored& stored, GraphCursor& graph, uint32_t number,
            std::vector<std::pair<Vertex, Vertex>>& changed) {
  sort_without_repeats(changed);
  Fragment fragment = Fragment::read(stored, number);
  const std::vector<LocalEdge> before = fragment.graph.edges;
  for (LocalEdge& edge : fragment.graph.edges) {
    const Vertex source = fragment.vertices[edge.source];
    const Vertex target = fragment.vertices[edge.target];
    if (changed.empty() || std::ranges::binary_search(changed, std::pair(source, target)))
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

bool follow(const Stored& stored, const StoredGraph& graph, const GraphChanges& changes) {
  if (!changes.added.empty()) return false;
  // Both the changes and the fragments have an edge's lower end first.
  std::map<uint32_t, std::vector<std::pair<Vertex, Vertex>>> by_fragment;
  ArrayCache<uint32_t> homes(*stored.store, kHomesKey);
  BoundaryLists<Membership> memberships(*stored.store, kMembershipsKind);
  for (uint32_t number = 0; changes.is_wholesale && number < stored.header.fragment_count; ++number) {
    BlobReader(*stored.store, graph_key(number)).at<uint8_t>(0);  // a damaged count must not size the list
    by_fragment[number];
  }
  for (const EdgeEnds ends :
       std::span(changes.changed).first(changes.is_wholesale ? 0 : changes.changed.size())) {
    check_interrupts();
    const uint32_t home = std::min(homes[ends.source], homes[ends.target]);
    const auto note = [&](Membership membership) {
      by_fragment[membership.fragment].emplace_back(ends.source, ends.target);
    };
    home < kOnBoundary ? note({home, 0}) : memberships.for_each(home - kOnBoundary, note);
  }
  GraphCursor cursor(graph);
  size_t done = 0;
  for (auto& [number, changed] : by_fragment) {
    report_progress("repairing fragments", done++, by_fragment.size());
    repair(stored, cursor, number, changed);
  }
  Header header = stored.header;
  header.graph_stamp = graph.stamp;
  header.has_bounds = 0;
  write_header(*stored.store, header);
  return true;
}

}  // namespace roadnet::fragments
