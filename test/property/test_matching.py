"""Noisy tracks along known legal routes, on a grid of streets with one-way ones and forbidden turns."""
import math
import random
from collections import Counter
from itertools import groupby

import pytest

from graphs import Edge
from turn_reference import Rule, TurnReference

SIDE, BLOCK, SPEED, NOISE = 12, 200, 10, 6


def place(vertex):
    return vertex % SIDE * BLOCK, vertex // SIDE * BLOCK


def build_town(db, chance):
    pairs = [(v, v + 1) for v in range(SIDE**2) if (v + 1) % SIDE] + [(v, v + SIDE) for v in range(SIDE**2 - SIDE)]
    edges = [Edge(id, *chance.sample(ends, 2), 20, -1 if chance.random() < 0.15 else 20)
             for id, ends in enumerate(pairs)]
    free = TurnReference(edges, [], None)
    rules = [Rule([step.edge for step in walk(free, chance, chance.choice([2, 2, 3]))], None, None) for _ in range(80)]
    rules = [rule for rule in rules if len(rule.path) > 1]
    db.run("CREATE TABLE edges (id bigint PRIMARY KEY, source bigint, target bigint, cost float8, "
           "reverse_cost float8, geom geometry); CREATE TABLE bans (path bigint[])")
    for edge in edges:
        first, last = (place(end) for end in chance.sample([edge.source, edge.target], 2))
        db.run("INSERT INTO edges VALUES (%s, %s, %s, %s, %s, ST_MakeLine(ST_Point(%s, %s), ST_Point(%s, %s)))",
               *edge, *first, *last)
    for rule in rules:
        db.run("INSERT INTO bans VALUES (%s)", rule.path)
    db.run("CREATE INDEX ON edges USING gist (geom); SELECT roadnet.create_network('net', 'edges', turns => 'bans')")
    return TurnReference(edges, rules, None)


def walk(reference, chance, length):
    steps = ()
    at = chance.choice(reference.vertices)
    while len(steps) < length:
        legal = [step for step in reference.exits[at] if reference.turn(steps[-2:], step) < math.inf]
        if not legal:
            break
        steps += (chance.choice(legal),)
        at = steps[-1].head
    return steps


def drive(steps, chance, interval):
    """From mid-edge to mid-edge, with halts, repeated points and, at half seconds, leaps."""
    points, second = [], 0
    spots = [*range(BLOCK // 2, len(steps) * BLOCK - BLOCK // 2, SPEED * interval), len(steps) * BLOCK - BLOCK // 2]
    for number, along in enumerate(spots):
        step, share = steps[along // BLOCK], along % BLOCK / BLOCK
        x, y = (a + share * (b - a) for a, b in zip(place(step.tail), place(step.head)))
        for _ in range(40 if chance.random() < 0.02 else 1):
            second += interval
            points += [(chance.gauss(x, NOISE), chance.gauss(y, NOISE), second)] * chance.choice([1] * 9 + [2])
        if interval == 1 and number % 50 == 25:
            points.append((x + chance.uniform(200, 600), y - chance.uniform(200, 600), second + 0.5))
    return points


def text_of(points, has_seconds):
    size = 3 if has_seconds else 2
    return f"LINESTRING {'M' * has_seconds} ({', '.join(' '.join(map(str, point[:size])) for point in points)})"


def check_legal(reference, rows):
    by_name = {(step.edge, step.forward): step for steps in reference.exits.values() for step in steps}
    for _, part in groupby(rows, lambda row: row.part):
        steps = tuple(by_name[row.edge, row.forward] for row in part)
        for number in range(1, len(steps)):
            assert steps[number - 1].head == steps[number].tail
            assert reference.turn(steps[:number][-2:], steps[number]) < math.inf


@pytest.mark.parametrize("interval", [1, 5, 15])
@pytest.mark.parametrize("seed", range(3))
def test_the_route_is_found(db, seed, interval):
    chance = random.Random(seed)
    reference = build_town(db, chance)
    right = longer = 0
    is_placed = []
    for number in range(10):
        steps = walk(reference, chance, 30)
        if len(steps) < 2:
            continue
        points = drive(steps, chance, interval)
        track = text_of(points, number % 2)
        rows = db.rows("SELECT * FROM roadnet.match_track('net', %s) ORDER BY seq", track)
        check_legal(reference, rows)
        assert rows[-1].part == 1
        found = Counter((row.edge, row.forward) for row in rows)
        right += (found & Counter((step.edge, step.forward) for step in steps)).total()
        longer += max(len(rows), len(steps))
        placed = db.rows("SELECT * FROM roadnet.match_points('net', %s) ORDER BY seq", track)
        assert len(placed) == len(points)
        assert {row.edge for row in placed} - {None} <= {row.edge for row in rows}
        assert all(row.edge is None for row, (_, _, second) in zip(placed, points) if second % 1 > 0)
        is_placed += [row.edge is not None for row, (_, _, second) in zip(placed, points) if second % 1 == 0]
    assert right >= 0.99 * longer
    assert sum(is_placed) >= 0.99 * len(is_placed)


@pytest.mark.parametrize("seed", range(3))
def test_any_track_gives_legal_parts_whatever_was_matched_before(db, seed):
    chance = random.Random(seed)
    reference = build_town(db, chance)
    tracks = []
    for stride in 10, 40, 150, 600:
        points = [(1000, 1000)]
        for _ in range(2500 if stride == 150 else 300):
            points.append(tuple(chance.gauss(value, stride) % (SIDE * BLOCK) for value in points[-1]))
        tracks.append(text_of(points, False))
    alone = [db.rows("SELECT * FROM roadnet.match_track('net', %s) ORDER BY seq", track) for track in tracks]
    for rows in alone:
        assert rows
        check_legal(reference, rows)
    together = db.rows("SELECT m.* FROM unnest(%s::geometry[]) WITH ORDINALITY AS t (track, number), "
                       "roadnet.match_track('net', track) m ORDER BY number, seq", tracks)
    assert together == sum(alone, [])
