"""Variants and reluctance answer as the reference does, under seeded random writes and rollbacks."""
import math
import random

import pytest

from checks import METHODS, check_network
from graphs import SHAPES, Edge, EdgeMaker, streets
from reference import Reference
from reluctance_reference import ReluctantReference, Row, cost_in, ranked_turns
from test_turns import close, random_rule
from turn_reference import Rule, TurnReference
from writes import Transactions, Writer

# They follow from the other columns, so that every kind of write changes them.
TABLE = """CREATE TABLE edges (LIKE test.edge, PRIMARY KEY (id),
    toll boolean GENERATED ALWAYS AS (hashint8(id # target) % 5 = 0) STORED,
    noise int GENERATED ALWAYS AS (nullif(abs(hashint8(id) # hashfloat8(cost)) % 4, 3) * 300) STORED,
    back_noise int GENERATED ALWAYS AS (abs(hashint8(source)) % 3) STORED)"""
RELUCTANCE = '{"reluctance_column": "noise", "reverse_reluctance_column": "back_noise"}'


def where_open(column, expression):
    return f"CASE WHEN {column} >= 0 AND {column} < 'Infinity' THEN {expression} END"


SLOW = "abs(e.id % 7) + e.back_noise"
# The arguments of create_variant, and the same as a query.
VARIANTS = {
    "condition": ({"condition": "NOT toll"}, f"{where_open('cost', 'CASE WHEN NOT toll THEN cost END')}, "
                  f"{where_open('reverse_cost', 'CASE WHEN NOT toll THEN reverse_cost END')}"),
    "costs": ({"cost_expression": SLOW}, f"{where_open('cost', SLOW)}, {where_open('reverse_cost', SLOW)}"),
    "each_way": ({"cost_expression": "e.cost / 3", "reverse_cost_expression": "noise - 1"},
                 f"cost / 3, {where_open('reverse_cost', 'noise - 1')}"),
}


def create_variant(db, name, base, **arguments):
    named = "".join(f", {key} => %s" for key in arguments)
    db.run(f"SELECT roadnet.create_variant(%s, %s{named})", name, base, *arguments.values())


def fill(db, seed, costs, size=60):
    rng = random.Random(seed)
    maker = EdgeMaker(rng, costs[seed % len(costs)])
    db.run(TABLE)
    db.run_on_edges("INSERT INTO edges VALUES %s", maker.graph(list(SHAPES)[seed % 5], size))
    return maker


def edges_with(db, costs):
    return [Edge(*row[:3], *(None if cost is None else float(cost) for cost in row[3:]))
            for row in db.rows(f"SELECT * FROM (SELECT id, source, target, {costs} FROM edges e) AS e (a, b, c, d, e)")]


def rows_with(db, reluctance="noise, back_noise"):
    return [Row(*row) for row in db.rows(f"SELECT id, source, target, cost, reverse_cost, {reluctance} FROM edges")]


def check_under_writes(db, maker, reference, steps=14):
    writer, transactions = Writer(db, maker), Transactions(db, maker.rng)
    check_network(db, reference(), maker.rng)
    for _ in range(steps):
        transactions.step()
        near = [end for edge in writer.write() for end in (edge.source, edge.target)]
        transactions.step()
        check_network(db, reference(), maker.rng, 2, near, ["auto"])
    db.run("COMMIT; SELECT roadnet.refresh('net')")
    check_network(db, reference(), maker.rng)


@pytest.mark.parametrize("seed", range(9))
def test_a_variant_follows_writes(db, seed):
    maker = fill(db, seed, ["ties", "fractions", "whole", "magnitudes"])
    arguments, costs = list(VARIANTS.values())[seed % 3]
    db.run("SELECT roadnet.create_network('base', 'edges')")
    create_variant(db, "sister", "base", reluctance_expression="back_noise", cost_expression="1")
    create_variant(db, "net", "base", **arguments)
    check_under_writes(db, maker, lambda: Reference(edges_with(db, costs)))
    assert db.rows("SELECT * FROM roadnet.verify('base') UNION ALL SELECT * FROM roadnet.verify('sister')") == []


@pytest.mark.parametrize("seed", range(10))
def test_reluctance_steers_and_costs_nothing(db, seed):
    maker, directed = fill(db, seed, ["ties", "whole", "mostly_free"]), seed % 4 != 3
    if seed % 2:
        db.run("SELECT roadnet.create_network('net', 'edges', options => %s, directed => %s)", RELUCTANCE, directed)
    else:
        db.run("SELECT roadnet.create_network('base', 'edges')")
        create_variant(db, "net", "base", reluctance_expression="noise", reverse_reluctance_expression="back_noise")
    check_under_writes(db, maker, lambda: ReluctantReference(rows_with(db), directed))


@pytest.mark.parametrize("seed", range(4))
def test_every_method_carries_reluctance(db, servers, seed):
    maker = fill(db, seed * 5 + 2, ["ties", "whole"], 120)
    db.run("SELECT roadnet.create_network('base', 'edges', hierarchy => %s)", "hod" if seed == 3 else "auto")
    create_variant(db, "net", "base", reluctance_expression="noise")
    if seed != 3:
        db.run("SELECT roadnet.build_labels('net', %s, 8, 2)", ["gl", "dl", "ndl"][seed])
    db.run("SELECT roadnet.build_fragments('net', 20, 'both', 2), roadnet.build_hiti('net', 2)")
    db.run("SELECT roadnet.distribute('net', %s)", servers)
    methods = METHODS + "fragments bsdm xhop hiti hiti_parallel hiti_concurrent".split() + ["labels"] * (seed != 3)
    for _ in range(2):
        reference = ReluctantReference(rows_with(db, "noise, noise AS back"))
        check_network(db, reference, maker.rng, 2, methods=methods)
        start = maker.rng.choice(reference.vertices)
        rows = db.rows("SELECT node, agg_cost FROM roadnet.constrained_distances_from('net', %s)", start)
        assert dict(rows) == reference.distances_from(start)
        db.run("UPDATE edges SET cost = cost + 1 WHERE id % 9 = 0 AND cost >= 0; SELECT roadnet.refresh('net')")


def test_a_variant_of_a_variant_has_what_it_does_not_give(db):
    maker = fill(db, 2, ["whole"])
    db.run("SELECT roadnet.create_network('base', 'edges', options => %s)", RELUCTANCE)
    create_variant(db, "no_tolls", "base", condition="NOT toll")
    create_variant(db, "net", "no_tolls", condition="id % 11 <> 0")
    closed = "SELECT id FROM edges WHERE toll OR id % 11 = 0"
    check_under_writes(db, maker, lambda: ReluctantReference(
        [row._replace(cost=None, reverse_cost=None) if (row.id,) in shut else row
         for shut in [db.rows(closed)] for row in rows_with(db)]), 8)


def add_rules(db, rng, count):
    edges = db.edges()
    for rule in (random_rule(rng, edges, False) for _ in range(count)):
        cost = rule.cost if rule.cost in (None, math.inf) else float(round(rule.cost))
        db.run("INSERT INTO turns VALUES (DEFAULT, %s, %s, %s)", rule.path, cost, rng.choice([None, 0, 2, 700]))


def check_turns(db, name, reference, rng, decode=lambda cost: cost):
    assert db.rows("SELECT * FROM roadnet.verify(%s)", name) == []
    vertices = db.value("SELECT array_agg(id) FROM roadnet.vertices(%s)", name)
    for start in rng.sample(vertices, 1):
        expected = {end: decode(cost) for end, cost in reference.distances(start).items()}
        for method in "auto", "dijkstra":
            [row] = db.value("SELECT roadnet.distance_array(%s, %s::bigint[], %s::bigint[], %s)",
                             name, [start], vertices, method)
            assert all(close(cost, expected.get(end, math.inf)) for end, cost in zip(vertices, row)), (name, method)
        ends = db.rows("SELECT end_vid, agg_cost FROM roadnet.shortest_path(%s, %s::bigint, %s::bigint[]) "
                       "WHERE edge = -1", name, start, vertices)
        assert dict(ends) == pytest.approx({end: cost for end, cost in expected.items() if end != start})
        near = db.rows("SELECT node, agg_cost FROM roadnet.distances_from(%s, %s, 900.5)", name, start)
        assert dict(near) == pytest.approx({end: cost for end, cost in expected.items() if cost <= 900.5})


@pytest.mark.parametrize("seed", range(4))
def test_variants_and_reluctance_with_turns(db, seed):
    maker = fill(db, seed * 5 + 2, ["ties", "whole", "mostly_free"], 30)
    rng, u_turn_cost = maker.rng, [None, 7.0, None, math.inf][seed]
    db.run("CREATE TABLE turns (n serial, path bigint[], cost float8, dread float8)")
    add_rules(db, rng, 40)
    db.run("SELECT roadnet.create_network('base', 'edges', turns => 'turns', u_turn_cost => %s, options => %s)",
           u_turn_cost, RELUCTANCE[:-1] + ', "turn_reluctance_column": "dread"}')
    create_variant(db, "no_tolls", "base", condition="NOT toll")
    create_variant(db, "no_waits", "base", keep_turn_costs=False)
    writer, transactions = Writer(db, maker), Transactions(db, rng)
    for _ in range(8):
        rows, rules = rows_with(db), db.rows("SELECT path, cost, dread FROM turns")
        tolls = db.rows("SELECT id FROM edges WHERE toll")
        check_turns(db, "base", ranked_turns(rows, rules, u_turn_cost), rng, cost_in)
        toll_free = [row for row in rows if (row.id,) not in tolls]
        check_turns(db, "no_tolls", ranked_turns(toll_free, rules, u_turn_cost), rng, cost_in)
        free = [(path, 0 if cost is not None and 0 <= cost < math.inf else None, dread) for path, cost, dread in rules]
        check_turns(db, "no_waits", ranked_turns(rows, free, 0 if u_turn_cost == 7 else u_turn_cost), rng, cost_in)
        transactions.step()
        rng.choice([writer.write, writer.write, lambda: add_rules(db, rng, 2),
                    lambda: db.run("UPDATE turns SET dread = n WHERE n %% 7 = %s", rng.randrange(7))])()
        transactions.step()


@pytest.mark.parametrize("seed", range(6))
def test_a_variant_has_the_turns_and_dead_ends_of_its_own_roads(db, seed):
    maker = fill(db, seed, ["fractions"], 14 if seed == 1 else 30)
    db.run("CREATE TABLE turns (n serial, path bigint[], cost float8, dread float8)")
    add_rules(db, maker.rng, 20)
    db.run("SELECT roadnet.create_network('base', 'edges', turns => 'turns', hierarchy => %s)",
           {3: "hod", 4: "none"}.get(seed, "auto"))
    for name, (arguments, _) in VARIANTS.items():
        create_variant(db, name, "base", **arguments)
    assert db.value("SELECT bool_and(is_current) IS NOT FALSE FROM roadnet.indexes")
    for step in range(8):
        rules = [Rule(*row) for row in db.rows("SELECT path, NULL::bigint AS via, cost FROM turns")]
        check_turns(db, "base", TurnReference(db.edges(), rules, None), maker.rng)
        for name, (_, costs) in VARIANTS.items():
            check_turns(db, name, TurnReference(edges_with(db, costs), rules, None), maker.rng)
        if step == 5:
            db.run("SELECT roadnet.create_network('base', 'edges', turns => 'turns', replace => true)")
        else:
            Writer(db, maker).write()


@pytest.mark.parametrize("seed", range(4))
def test_points_and_areas_report_the_cost_of_the_chosen_route(db, seed):
    """A point halves its edge, so the reference is a graph of the halves."""
    rng = random.Random(seed)
    rows = [Row(i, a, b, *(rng.choice([-1, *[2 * rng.randint(1, 5000)] * 5]) for _ in range(2)),
                *(rng.choice([0, 0, 2 * rng.randint(1, 20000)]) for _ in range(2)))
            for i, (a, b) in enumerate(streets(rng, 30))]
    db.run("CREATE TABLE edges (LIKE test.edge, noise float8, back_noise float8, geom geometry, PRIMARY KEY (id))")
    for row in rows:
        db.run("INSERT INTO edges VALUES %s", tuple(row))
    db.run("UPDATE edges SET geom = ST_MakeLine(ST_Point(source % 6 * 100, source / 6 * 100),"
           "                                    ST_Point(target % 6 * 100, target / 6 * 100))")
    db.run("SELECT roadnet.create_network('net', 'edges', options => %s)", RELUCTANCE)
    halves = [Row(2 * row.id + half, *ends, *(number / 2 for number in row[3:]))
              for row in rows for half, ends in enumerate([(row.source, -1 - row.id), (-1 - row.id, row.target)])]
    reference = ReluctantReference(halves)
    chosen = [row.id for row in rng.sample([row for row in rows if max(row.cost, row.reverse_cost) > 0], 6)]
    shapes = [db.value("SELECT ST_LineInterpolatePoint(geom, 0.5) FROM edges WHERE id = %s", edge) for edge in chosen]
    for function in "route_matrix", "route_totals":
        cells = db.rows(f"SELECT * FROM roadnet.{function}('net', %s::geometry[], "
                        "%s::geometry[], 1, false)", shapes, shapes)
        assert len(cells) > 6
        for _, i, j, cost, *_ in cells:
            assert close(cost, reference.distance(-1 - chosen[i - 1], -1 - chosen[j - 1]))
    for edge, shape in zip(chosen[1:], shapes[1:]):
        found = db.rows("SELECT cost FROM roadnet.route('net', %s::geometry[], 1, false)", [shapes[0], shape])
        assert close(found[0].cost if found else None, reference.distance(-1 - chosen[0], -1 - edge))

    limit = 12000.5
    within = {-1 - vertex for vertex, cost in reference.distances_from(-1 - chosen[0]).items()
              if vertex < 0 and cost <= limit}
    covered = db.rows("""SELECT DISTINCT e.id
                         FROM roadnet.service_area('net', %s::geometry, %s, 'from', 1, false) AS area
                         JOIN edges e ON e.id = area.edge
                         WHERE ST_DWithin(area.geom, ST_LineInterpolatePoint(e.geom, 0.5), 1e-6)""", shapes[0], limit)
    assert {edge for edge, in covered} == within

    facilities = rng.sample([vertex for vertex in reference.vertices if vertex >= 0], 3)
    for row in db.rows("SELECT * FROM roadnet.catchments('net', %s::bigint[])", facilities):
        assert row.agg_cost == min(reference.distance(row.node, facility) for facility in facilities)
