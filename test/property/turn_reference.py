"""Legal routes by brute force: a search over whole histories of edges, straight from the manual's rules."""
import heapq
import itertools
import math
from collections import defaultdict, namedtuple

Rule = namedtuple("Rule", "path via cost")
Step = namedtuple("Step", "edge forward tail head cost one_way")


def cost_of(value):
    return math.inf if value is None or value < 0 else value


class TurnReference:
    def __init__(self, edges, rules, u_turn_cost, avoided=()):
        self.u_turn_cost, self.avoided = u_turn_cost, set(avoided)
        self.memory = max((len(rule.path) - 1 for rule in rules), default=1)
        self.rules = defaultdict(list)
        for rule in rules:
            self.rules[tuple(rule.path)].append(rule)
        self.exits = defaultdict(list)
        self.vertices = sorted({end for edge in edges for end in (edge.source, edge.target)})
        for edge in edges:
            there, back = cost_of(edge.cost), cost_of(edge.reverse_cost)
            for step in (Step(edge.id, True, edge.source, edge.target, there, back == math.inf),
                         Step(edge.id, False, edge.target, edge.source, back, there == math.inf)):
                if step.cost < math.inf:
                    self.exits[step.tail].append(step)

    def by_rules(self, history, step):
        ids = tuple(earlier.edge for earlier in history) + (step.edge,)
        return sum(cost_of(rule.cost) for first in range(len(history)) for rule in self.rules.get(ids[first:], ())
                   if rule.via in (None, step.tail))

    @staticmethod
    def turns_back(last, step):
        if last.edge == step.edge:
            return last.forward != step.forward
        return last.tail == step.head != step.tail and last.one_way and step.one_way

    def turn(self, history, step):
        if not history:
            return 0
        cost = self.by_rules(history, step)
        if not self.turns_back(history[-1], step):
            return cost
        if self.u_turn_cost is not None:
            return cost + self.u_turn_cost
        leads_on = any(not self.turns_back(history[-1], other) and self.by_rules(history, other) < math.inf
                       for other in self.exits[step.tail])
        return math.inf if leads_on else cost

    def search(self, labels):
        """From {(vertex, history): cost} to the same for all that can be reached."""
        order = itertools.count()
        queue = [(cost, next(order), state) for state, cost in labels.items()]
        heapq.heapify(queue)
        settled = {}
        while queue:
            cost, _, state = heapq.heappop(queue)
            if state in settled:
                continue
            settled[state] = cost
            vertex, history = state
            for step in self.exits[vertex]:
                total = cost + self.turn(history, step) + step.cost
                if total < math.inf and step.edge not in self.avoided:
                    heapq.heappush(queue, (total, next(order), (step.head, (history + (step,))[-self.memory:])))
        return settled

    def distances(self, start):
        best = defaultdict(lambda: math.inf)
        for (vertex, _), cost in self.search({(start, ()): 0}).items():
            best[vertex] = min(best[vertex], cost)
        return best

    def through(self, stops):
        labels = {(stops[0], ()): 0}
        for stop in stops[1:]:
            labels = {state: cost for state, cost in self.search(labels).items() if state[0] == stop}
        return min(labels.values(), default=math.inf)

    def is_legal(self, rows, end):
        """Whether the (node, edge, cost) rows are a route to `end` with exactly those costs."""
        routes = {(rows[0][0], ())}
        for node, edge, cost in rows:
            routes = {(step.head, (history + (step,))[-self.memory:]) for at, history in routes if at == node
                      for step in self.exits[at] if step.edge == edge and edge not in self.avoided
                      and math.isclose(self.turn(history, step) + step.cost, cost, rel_tol=1e-9)}
        return any(at == end for at, _ in routes)

    def between_points(self, points):
        """The cost through (edge, fraction) points in order. It turns round at none of them."""
        def steps_at(point):
            return [(step, point[1] if step.forward else 1 - point[1])
                    for steps in self.exits.values() for step in steps if step.edge == point[0]]

        labels = {((step,), part): 0 for step, part in steps_at(points[0])}
        for point in points[1:]:
            onward = defaultdict(lambda: math.inf)
            ends = {(history[-1].head, history): cost + history[-1].cost * (1 - part)
                    for (history, part), cost in labels.items()}
            reached = self.search(ends)
            for step, part in steps_at(point):
                for (history, before), cost in labels.items():
                    if history[-1] == step and before <= part:
                        onward[history, part] = min(onward[history, part], cost + step.cost * (part - before))
                for (vertex, history), cost in reached.items():
                    if vertex == step.tail:
                        key = (history + (step,))[-self.memory:], part
                        onward[key] = min(onward[key], cost + self.turn(history, step) + step.cost * part)
            labels = {key: cost for key, cost in onward.items() if cost < math.inf}
        return min(labels.values(), default=math.inf)

    def entering_costs(self, point):
        """For each (edge, forward), the least cost at its start of a route from the point that goes on into it."""
        starts = {(step.head, (step,)): step.cost * (1 - point[1] if step.forward else point[1])
                  for steps in self.exits.values() for step in steps if step.edge == point[0]}
        best = defaultdict(lambda: math.inf)
        for (vertex, history), cost in self.search(starts).items():
            for step in self.exits[vertex]:
                best[step.edge, step.forward] = min(best[step.edge, step.forward], cost + self.turn(history, step))
        return best
