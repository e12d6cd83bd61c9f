"""The textbook Dijkstra that every method is compared with. It shares nothing with the extension."""
import heapq
import math
from collections import defaultdict


def same_cost(found, expected):
    return found is not None and math.isclose(found, expected, rel_tol=1e-9)


class Reference:
    def __init__(self, edges, directed=True):
        self.edges = edges
        self.directed = directed
        self.vertices = sorted({end for edge in edges for end in (edge.source, edge.target)})
        self.arcs = defaultdict(dict)  # tail -> (edge, head) -> cost
        self.searched = {}
        for edge in edges:
            self._open(edge.id, edge.source, edge.target, edge.cost)
            self._open(edge.id, edge.target, edge.source, edge.reverse_cost)

    def _open(self, edge, tail, head, cost):
        if cost is None or not 0 <= cost < math.inf:
            return
        for a, b in [(tail, head)] if self.directed else [(tail, head), (head, tail)]:
            self.arcs[a][edge, b] = min(cost, self.arcs[a].get((edge, b), math.inf))

    def without(self, edge_ids):
        return Reference([edge for edge in self.edges if edge.id not in edge_ids], self.directed)

    def distances_from(self, start):
        if start not in self.searched:
            settled = self.searched[start] = {}
            queue = [(0.0, start)]
            while queue:
                total, vertex = heapq.heappop(queue)
                if vertex not in settled:
                    settled[vertex] = total
                    for (_, head), cost in self.arcs[vertex].items():
                        if head not in settled:
                            heapq.heappush(queue, (total + cost, head))
        return self.searched[start]

    def distance(self, start, end):
        return self.distances_from(start).get(end, math.inf)

    def has_path(self, start, end):
        return start != end and self.distance(start, end) < math.inf

    def halves(self, edge, source, target):
        """The tail, the head and half the cost of each open direction of an edge."""
        return [(tail, head, self.arcs[tail][edge, head] / 2) for tail, head in [(source, target), (target, source)]
                if (edge, head) in self.arcs[tail]]

    def component(self, vertex):
        """The strongly connected one."""
        return {other for other in self.distances_from(vertex) if vertex in self.distances_from(other)}

    def check_walk(self, rows, start, end, last_edge=-1):
        """The rows lead from start to end along open edges at their costs, and visit no vertex twice."""
        assert (rows[0].node, rows[-1].node) == (start, end)
        assert (rows[-1].edge, rows[-1].cost) == (last_edge, 0)
        assert [row.path_seq for row in rows] == list(range(1, len(rows) + 1))
        assert {(row.start_vid, row.end_vid) for row in rows} == {(start, end)}
        assert len({row.node for row in rows}) == len(rows)
        assert rows[0].agg_cost == 0
        for row, following in zip(rows, rows[1:]):
            assert row.cost == self.arcs[row.node].get((row.edge, following.node))
            assert same_cost(following.agg_cost, row.agg_cost + row.cost)

    def check_path(self, rows, start, end, last_edge=-1):
        self.check_walk(rows, start, end, last_edge)
        assert same_cost(rows[-1].agg_cost, self.distance(start, end))
