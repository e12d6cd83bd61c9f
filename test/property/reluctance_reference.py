"""The references with reluctance. Costs and reluctances are whole numbers, so one exact number can rank routes by
their sum and then by their cost."""
import math
from collections import namedtuple

from graphs import Edge
from reference import Reference
from turn_reference import Rule, TurnReference, cost_of

Row = namedtuple("Row", Edge._fields + ("reluctance", "reverse_reluctance"))
SCALE = 2 ** 24


def rank_of(cost, reluctance):
    return (cost_of(cost) + (reluctance or 0)) * SCALE + cost_of(cost)


def cost_in(rank):
    return rank if rank == math.inf else rank % SCALE


def ranked(row):
    return Edge(*row[:3], rank_of(row.cost, row.reluctance), rank_of(row.reverse_cost, row.reverse_reluctance))


class ReluctantReference(Reference):
    def __init__(self, rows, directed=True):
        super().__init__([], directed)
        self.ranks = Reference([ranked(row) for row in rows], directed)
        self.edges, self.vertices = rows, self.ranks.vertices
        for tail, arcs in self.ranks.arcs.items():
            self.arcs[tail] = {arc: cost_in(rank) for arc, rank in arcs.items()}

    def without(self, edge_ids):
        return ReluctantReference([row for row in self.edges if row.id not in edge_ids], self.directed)

    def distances_from(self, start):
        if start not in self.searched:
            self.searched[start] = {end: cost_in(rank) for end, rank in self.ranks.distances_from(start).items()}
        return self.searched[start]

    def check_path(self, rows, start, end, last_edge=-1):
        super().check_path(rows, start, end, last_edge)
        walked = sum(self.ranks.arcs[row.node][row.edge, following.node] for row, following in zip(rows, rows[1:]))
        assert walked == self.ranks.distance(start, end)


def ranked_turns(rows, rules, u_turn_cost):
    """`rules` are (path, cost, reluctance). Its answers are ranks."""
    return TurnReference([ranked(row) for row in rows], [Rule(path, None, rank_of(*rest)) for path, *rest in rules],
                         None if u_turn_cost is None else rank_of(u_turn_cost, 0))
