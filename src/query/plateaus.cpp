// A plateau is a run of edges that the tree of shortest paths from the start shares with the tree to the end.
// The longer it is, the further the route along it is free of detours. Each edge outside the first tree leads
// onto one plateau, and stands for one route.
#include "query/plateaus.h"

#include <unordered_map>

namespace roadnet {

std::vector<Waypoint> plateau_waypoints(const StoredGraph& graph, Endpoints starts, Endpoints ends,
                                        Cost max_cost, size_t most_settled, size_t most_waypoints) {
  Dijkstra forward(graph, Direction::kForward);
  Dijkstra backward(graph, Direction::kBackward);
  forward.start_at(starts);
  backward.start_at(ends);
  size_t settled = 0;
  while (settled < most_settled && forward.settle_next(max_cost) != kNoVertex) ++settled;

  std::vector<std::pair<Cost, Waypoint>> ranked;  // by the cost off the plateau
  std::unordered_map<Vertex, Cost> plateau_ahead;
  GraphCursor cursor(graph);
  for (settled = 0; settled < most_settled; ++settled) {
    const Vertex head = backward.settle_next(max_cost);
    if (head == kNoVertex) break;
    const Dijkstra::Label onward = backward.label(head);
    const Dijkstra::Label hither = forward.label(head);
    if (!hither.settled || hither.distance + onward.distance > max_cost) continue;
    const bool is_on_plateau =
        onward.previous != kNoVertex && forward.label(onward.previous).previous == head;
    const Cost plateau = is_on_plateau ? plateau_ahead[onward.previous] + onward.distance -
                                             backward.label(onward.previous).distance
                                       : 0;
    plateau_ahead[head] = plateau;
    // Routes that lie wholly in one of the trees differ in their start or their end.
    if (onward.previous == kNoVertex || hither.previous == kNoVertex) ranked.push_back({0, {head, head}});
    cursor.for_each_edge(head, [&](const HalfEdge& half, uint32_t) {
      const Dijkstra::Label tail = forward.label(half.other);
      const Cost cost = tail.distance + half.in + onward.distance;
      const bool is_in_tree = half.other == hither.previous && tail.distance + half.in == hither.distance;
      if (cost == kInfinity || cost > max_cost || is_in_tree || half.other == onward.previous ||
          half.other == head)
        return;
      ranked.push_back({cost - plateau - half.in,
                        {half.other, head, PathStep{forward.cursor().id(half.other), half.edge, half.in}}});
    });
  }
  interruptible_sort(ranked, [](const auto& a, const auto& b) { return a.first < b.first; });
  std::vector<Waypoint> waypoints;
  for (size_t i = 0; i < std::min(ranked.size(), most_waypoints); ++i) waypoints.push_back(ranked[i].second);
  return waypoints;
}

}  // namespace roadnet
