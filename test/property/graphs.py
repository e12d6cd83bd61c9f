"""Seeded random graphs: directed and disconnected, with zero costs, loops and parallel edges."""
import math
from collections import namedtuple

Edge = namedtuple("Edge", "id source target cost reverse_cost")

COSTS = {
    "ties": lambda rng: float(rng.randint(0, 3)),
    "mostly_free": lambda rng: 0.0 if rng.random() < 0.8 else 1.0,
    "whole": lambda rng: float(rng.randint(1, 1000)),
    "fractions": lambda rng: rng.uniform(0, 100),
    "magnitudes": lambda rng: rng.choice([0, 1, 1, 1]) * 10 ** rng.uniform(-12, 12),
}


def sparse(rng, size):
    return [(rng.randrange(size), rng.randrange(size)) for _ in range(size * 3 // 2)]


def dense(rng, size):
    """No small separators."""
    corner = range(min(size, 70))
    return [(a, b) for a in corner for b in corner if rng.random() < 0.3]


def streets(rng, size):
    side = math.isqrt(size) + 1
    across = [(v, v + 1) for v in range(side * side) if (v + 1) % side]
    down = [(v, v + side) for v in range(side * side - side)]
    return [ends for ends in across + down if rng.random() < 0.85]


def hubs(rng, size):
    """A tree with long chains and a few vertices of high degree, and a few more edges."""
    tree = [(rng.choice([v - 1, v - 1, rng.randrange(min(v, 3))]), v) for v in range(1, size)]
    return tree + sparse(rng, size)[:size // 10]


def islands(rng, size):
    pieces = []
    for first in range(0, size, 12):
        shape = rng.choice([sparse, dense, hubs])
        pieces += [(first + a, first + b) for a, b in shape(rng, rng.randint(1, 12))]
    return pieces


SHAPES = {shape.__name__: shape for shape in (sparse, dense, streets, hubs, islands)}


class EdgeMaker:
    """Makes edges with one kind of cost, and with ids that are dense or spread over all of bigint."""

    def __init__(self, rng, costs):
        self.rng = rng
        self.cost = COSTS[costs]
        self.spread = rng.choice([1, 0x9E3779B97F4A7C15])
        self.symmetric = rng.random() < 0.25
        self.serial = 0

    def id_of(self, number):
        return (number * self.spread + 2**63) % 2**64 - 2**63

    def new_id(self):
        self.serial += 1
        return self.id_of(1_000_000 + self.serial)

    def one_cost(self):
        if self.rng.random() < 0.15:
            return self.rng.choice([-1.0, -1.0, math.inf, None])
        return self.cost(self.rng)

    def costs(self):
        cost = self.one_cost()
        return cost, cost if self.symmetric else self.one_cost()

    def edge(self, source, target):
        return Edge(self.new_id(), source, target, *self.costs())

    def graph(self, shape, size):
        ends = SHAPES[shape](self.rng, size) + [(0, 1)]
        for a, b in self.rng.sample(ends, len(ends) // 10 + 1):
            ends.append(self.rng.choice([(a, a), (a, b), (b, a)]))
        self.rng.shuffle(ends)
        return [self.edge(self.id_of(a), self.id_of(b)) for a, b in ends]
