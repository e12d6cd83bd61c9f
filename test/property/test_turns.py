"""Every query obeys seeded random turn rules, before and after writes."""
import math
import random

import pytest

from graphs import Edge, EdgeMaker, streets
from turn_reference import Rule, TurnReference, cost_of

U_TURN_COSTS = [None, None, 0.0, 7.0, math.inf]


def close(found, expected):
    return math.isclose(math.inf if found is None else found, expected, rel_tol=1e-9, abs_tol=1e-9)


def random_rule(rng, edges, pairs):
    """Mostly a walk along the edges, so that rules overlap and share their starts."""
    edge = rng.choice(edges)
    path, at, via = [edge.id], rng.choice([edge.source, edge.target]), None
    for _ in range(1 if pairs else rng.choice([1, 1, 2, 2, 3])):
        via = at
        edge = rng.choice([other for other in edges if at in (other.source, other.target)])
        path.append(edge.id if rng.random() < 0.97 else rng.choice([12345, rng.choice(edges).id]))
        at = edge.target if at == edge.source else edge.source
    cost = rng.choice([None, -1.0, math.inf, 0.0, float(rng.randint(1, 40)), rng.uniform(0, 500)])
    return Rule(path, via if pairs and rng.random() < 0.5 else None, cost)


class Town:
    def __init__(self, db, seed, edges=None, **options):
        self.db, self.rng = db, random.Random(seed)
        self.maker = EdgeMaker(self.rng, ["ties", "whole", "fractions", "mostly_free"][seed % 4])
        self.pairs = seed % 3 == 2
        self.u_turn_cost = U_TURN_COSTS[seed % 5]
        if edges is None:
            edges = self.maker.graph(["streets", "sparse", "islands"][seed // 2 % 3], 30)
            if seed % 7 == 3:  # a row for each direction
                edges = [half for e in edges for half in (e._replace(reverse_cost=-1.0), Edge(
                    self.maker.new_id(), e.target, e.source, e.reverse_cost, -1.0))]
            db.run("CREATE TABLE edges OF test.edge (PRIMARY KEY (id))")
            db.run_on_edges("INSERT INTO edges VALUES %s", edges)
        columns = "from_edge bigint, to_edge bigint, via_vertex bigint" if self.pairs else "path bigint[]"
        db.run(f"CREATE TABLE turns (n serial, {columns}, cost float8)")
        self.add_rules(len(edges))
        db.run("SELECT roadnet.create_network('net', 'edges', turns => 'turns', u_turn_cost => %s, hierarchy => %s)",
               self.u_turn_cost, options.get("hierarchy", "auto"))

    def add_rules(self, count):
        edges = self.db.edges()
        rules = [random_rule(self.rng, edges, self.pairs) for _ in range(count)]
        rows = [(*rule.path, rule.via, rule.cost) if self.pairs else (rule.path, rule.cost) for rule in rules]
        self.db.run("INSERT INTO turns VALUES " + ", ".join(
            "(DEFAULT, " + ", ".join(["%s"] * len(row)) + ")" for row in rows), *[v for row in rows for v in row])

    def reference(self, avoided=()):
        shape = "ARRAY[from_edge, to_edge], via_vertex" if self.pairs else "path, NULL::bigint AS via"
        rules = [Rule(*row) for row in self.db.rows(f"SELECT {shape}, cost FROM turns")]
        return TurnReference(self.db.edges(), rules, self.u_turn_cost, avoided)

    def write(self):
        db, rng, edges = self.db, self.rng, self.db.edges()
        edge, end = rng.choice(edges), rng.choice(edges).target
        rule = db.value("SELECT n FROM turns ORDER BY md5(n || %s) LIMIT 1", str(rng.random()))
        rng.choice([
            lambda: self.add_rules(rng.randint(1, 4)),
            lambda: db.run("DELETE FROM turns WHERE n = %s", rule),
            lambda: db.run("UPDATE turns SET cost = %s WHERE n = %s", rng.choice([None, 3.0]), rule),
            lambda: db.run("UPDATE edges SET cost = %s, reverse_cost = %s WHERE id = %s", *self.maker.costs(), edge.id),
            lambda: db.run("UPDATE edges SET target = %s WHERE id = %s", end, edge.id),
            lambda: db.run("UPDATE edges SET source = target, target = source WHERE id = %s", edge.id),
            lambda: db.run("DELETE FROM edges WHERE id = %s", edge.id),
            lambda: db.run_on_edges("INSERT INTO edges VALUES %s",
                                    [self.maker.edge(edge.source, rng.choice([end, rng.randrange(-9, 0)]))]),
        ])()

    def check_paths(self, reference, start, ends, query, *arguments):
        expected = reference.distances(start)
        for end in ends:
            rows = self.db.rows(query, start, end, *arguments)
            if start == end or expected[end] == math.inf:
                assert rows == []
                continue
            assert close(rows[-1].agg_cost, expected[end]) and (rows[0].node, rows[-1].node) == (start, end)
            assert reference.is_legal([(row.node, row.edge, row.cost) for row in rows[:-1]], end)

    def check(self, methods):
        db, reference = self.db, self.reference()
        assert db.rows("SELECT * FROM roadnet.verify('net')") == []
        vertices = reference.vertices
        start = self.rng.choice(vertices)
        expected = reference.distances(start)
        for method in methods:
            [row] = db.value("SELECT roadnet.distance_array('net', %s::bigint[], %s::bigint[], %s)",
                             [start], vertices, method)
            assert all(close(cost, expected[end]) for end, cost in zip(vertices, row)), method
            self.check_paths(reference, start, self.rng.sample(vertices, 6),
                             "SELECT * FROM roadnet.shortest_path('net', %s::bigint, %s::bigint, %s)", method)


@pytest.mark.parametrize("seed", range(15))
def test_every_method_obeys_the_rules(db, servers, seed):
    town = Town(db, seed)
    db.run("SELECT roadnet.build_labels('net', %s, 8, 2)", ["gl", "dl", "ndl"][seed % 3])
    db.run("SELECT roadnet.build_fragments('net', 20, 'both', 2), roadnet.build_hiti('net', 2)")
    db.run("SELECT roadnet.distribute('net', %s)", servers)
    for _ in range(2):
        town.check("dijkstra hierarchy labels fragments bsdm xhop hiti hiti_parallel hiti_concurrent".split())
    avoided = [edge.id for edge in town.rng.sample(db.edges(), 5)]
    reference = town.reference(avoided)
    start, *ends = town.rng.sample(reference.vertices, 12)
    for method in ("dijkstra", "fragments", "auto"):
        town.check_paths(reference, start, ends, "SELECT * FROM roadnet.shortest_path("
                         "'net', %s::bigint, %s::bigint, %s, %s::bigint[])", method, avoided)
    town.check_paths(reference, start, ends, "SELECT * FROM roadnet.constrained_path('net', %s, %s, %s)",
                     f"id <> ALL ('{{{str(avoided)[1:-1]}}}')")
    rows = db.rows("SELECT * FROM roadnet.constrained_distances_from('net', %s)", start)
    expected = {v: cost for v, cost in town.reference().distances(start).items() if cost < math.inf}
    assert len(rows) == len(expected) and all(close(row.agg_cost, expected[row.node]) for row in rows)


@pytest.mark.parametrize("seed", range(15))
def test_writes_to_either_table_are_followed(db, seed):
    town = Town(db, seed)
    for _ in range(25):
        town.write()
        town.check(["hierarchy"])
    db.run("BEGIN; TRUNCATE turns")
    town.check(["hierarchy"])
    db.run("ROLLBACK")
    town.add_rules(1200)
    town.check(["auto"])
    db.run("SELECT roadnet.refresh('net')")
    town.check(["hierarchy"])


@pytest.mark.parametrize("hierarchy", ["auto", "hod", "none"])
@pytest.mark.parametrize("seed", range(5))
def test_trees_neighbours_and_stops(db, seed, hierarchy):
    town = Town(db, seed, hierarchy=hierarchy)
    town.check(["auto"])
    reference = town.reference()
    vertices = reference.vertices
    table = {start: reference.distances(start) for start in vertices}
    for root in town.rng.sample(vertices, 3):
        for method in ["dijkstra"] + ["hierarchy"] * (hierarchy != "none"):
            limit = town.rng.choice([math.inf, 150.5])
            for function, costs in (("from", table[root]), ("to", {v: table[v][root] for v in vertices})):
                rows = db.rows(f"SELECT * FROM roadnet.distances_{function}('net', %s, %s, %s)", root, limit, method)
                assert sorted(row.node for row in rows) == [v for v in vertices if min(limit, 1e99) >= costs[v]]
                assert all(close(row.agg_cost, costs[row.node]) for row in rows)
        found = [row.agg_cost for row in db.rows(
            "SELECT * FROM roadnet.nearest('net', %s::bigint[], %s::bigint[], 4, 1e9)", [root], vertices)]
        assert found == pytest.approx(sorted(cost for cost in table[root].values() if cost < math.inf)[:4])
    for row in db.rows("SELECT * FROM roadnet.closeness('net', 1000)"):
        assert row.harmonic == pytest.approx(
            sum(1 / cost for cost in table[row.node].values() if cost > 0) / (len(vertices) - 1))
    for _ in range(30):
        stops = town.rng.choices(vertices, k=4)
        if 0 < (expected := reference.through(stops)) < math.inf:
            rows = db.rows("SELECT * FROM roadnet.shortest_path_via('net', %s::bigint[])", stops)
            assert close(rows[-1].route_agg_cost, expected)
            assert reference.is_legal([(row.node, row.edge, row.cost) for row in rows if row.edge not in (-1, -2)],
                                      stops[-1])


def test_betweenness_counts_the_legal_paths(db):
    town = Town(db, 2)  # of real costs, so no two paths tie
    expected = dict.fromkeys(town.reference().vertices, 0)
    for row in db.rows("SELECT * FROM roadnet.shortest_path('net', %s::bigint[], %s::bigint[])", *[list(expected)] * 2):
        expected[row.node] += row.path_seq > 1 and row.edge != -1
    assert dict(db.rows("SELECT * FROM roadnet.betweenness('net', 1000)")) == pytest.approx(expected)


def create_map(db, seed):
    rng = random.Random(seed)
    edges = [Edge(i, a, b, *(rng.choice([-1, *[rng.uniform(1, 100)] * 5]) for _ in range(2)))
             for i, (a, b) in enumerate(streets(rng, 30))]
    db.run("CREATE TABLE edges (LIKE test.edge, geom geometry, PRIMARY KEY (id))")
    db.run_on_edges("INSERT INTO edges VALUES %s", edges)
    db.run("UPDATE edges SET geom = ST_MakeLine(ST_Point(source % 6 * 100, source / 6 * 100),"
           "                                    ST_Point(target % 6 * 100, target / 6 * 100))")
    return Town(db, seed, edges), [edge for edge in edges if max(edge.cost, edge.reverse_cost) > 0]


@pytest.mark.parametrize("seed", range(8))
def test_routes_and_areas_between_points(db, seed):
    town, edges = create_map(db, seed)
    rng, reference = town.rng, town.reference()
    points = [(edge.id, rng.uniform(0.05, 0.95)) for edge in rng.sample(edges, 5) for _ in range(2)]
    shapes = [db.value("SELECT ST_LineInterpolatePoint(geom, %s) FROM edges WHERE id = %s", part, edge)
              for edge, part in points]
    for _, i, j, cost in db.rows("SELECT * FROM roadnet.route_matrix('net', %s::geometry[], %s::geometry[], 1, false)",
                                 shapes, shapes):
        assert close(cost, reference.between_points([points[i - 1], points[j - 1]]))
    for _ in range(25):
        chosen = rng.choices(range(len(points)), k=rng.randint(2, 4))
        rows = db.rows("SELECT cost FROM roadnet.route('net', %s::geometry[], 1, false)", [shapes[i] for i in chosen])
        assert close(rows[0].cost if rows else None, reference.between_points([points[i] for i in chosen]))

    entering, limit = reference.entering_costs(points[0]), 180
    reached = dict(db.rows("SELECT edge, sum(ST_Length(geom)) FROM roadnet.service_area('net', %s::geometry, %s, "
                           "'from', 1, false) GROUP BY 1", shapes[0], limit))
    for edge in edges:
        share = sum(max(limit - entering[edge.id, forward], 0) / cost_of(cost)
                    for forward, cost in ((True, edge.cost), (False, edge.reverse_cost)))
        assert edge.id == points[0][0] or reached.get(edge.id, 0) == pytest.approx(100 * min(share, 1))
    for row in db.rows("SELECT edge, ST_Length(geom) AS length FROM roadnet.service_area('net', %s::geometry, 1e9, "
                       "'to', 1, false)", shapes[0]):
        assert row.edge == points[0][0] or reference.between_points([(row.edge, 0.5), points[0]]) < math.inf


@pytest.mark.parametrize("seed", range(3))
def test_turn_costs_agree_with_pgrouting(db, seed):
    """pgr_trsp never turns back, and knows no ban but a high cost."""
    if not db.value("SELECT count(*) FROM pg_available_extensions WHERE name = 'pgrouting'"):
        pytest.skip("pgRouting is not installed")
    rng = random.Random(seed)
    edges = [Edge(i + 1, a + 1, b + 1, rng.uniform(1, 100), rng.uniform(1, 100))
             for i, (a, b) in enumerate(streets(rng, 60))]
    db.run("CREATE EXTENSION IF NOT EXISTS pgrouting SCHEMA public")
    db.run("CREATE TABLE edges OF test.edge; CREATE TABLE turns (path bigint[], cost float8)")
    db.run_on_edges("INSERT INTO edges VALUES %s", edges)
    for path in {tuple(rule.path) for rule in (random_rule(rng, edges, True) for _ in range(40))}:
        db.run("INSERT INTO turns VALUES (%s, 1e6)", list(path))
    db.run("SELECT roadnet.create_network('net', 'edges', turns => 'turns', u_turn_cost => 'Infinity')")
    rows = db.rows("""SELECT roadnet.distance('net', a.source, b.target) AS ours,
                        (SELECT sum(cost)
                         FROM pgr_trsp('SELECT * FROM edges', 'SELECT * FROM turns', a.source, b.target))
                          AS theirs
                      FROM edges a, edges b WHERE a.id % 17 = 0 AND b.id % 13 = 0 AND a.source <> b.target""")
    legal = [row for row in rows if row.ours is not None and row.ours < 1e6]
    assert len(legal) > 20
    assert [row.ours for row in legal] == pytest.approx([row.theirs for row in legal])
