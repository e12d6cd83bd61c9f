"""A query's own conditions and times, and avoided edges, all guided by the hierarchy."""

import statistics
from collections.abc import Iterator

import numpy as np

from bench.answers import require_same
from bench.database import warm_median_of
from bench.figures import Figure, seconds, with_turns
from bench.network import Network
from bench.peers import pgrouting, valhalla
from bench.subject import Subject

PAIRS = 40
TIMED_PAIRS = 24
CONDITION = "id % 200 <> 0"
AVOIDED = 10
MEAN_TRIP_SECONDS = 1800
RUSH_HOURS = "{1,1,1,1,1,1,1.2,1.6,2,1.6,1.2,1,1,1,1,1,1.4,1.8,2,1.5,1.1,1,1,1}"


def beside_pgrouting(subject: Subject, what: str, query: str, cases: list[tuple[object, str]]) -> Iterator[Figure]:
    """For each pair, `cases` has the query's last argument and the WHERE clause that means the same."""
    database, ours = subject.database, []
    theirs: list[float] = []
    for (start, end), (argument, clause) in zip(subject.pairs.tolist(), cases):
        arguments = subject.network.name, start, end, argument
        ours.append(warm_median_of(1, lambda: database.seconds(query, *arguments)))
        if len(theirs) < subject.settings.repeats:
            pair = np.array([[start, end]])
            taken, cost = pgrouting.dijkstra(database, f"{subject.table} WHERE {clause}", pair)
            require_same(f"{what}, against pgr_dijkstra", pair, np.array([database.value(query, *arguments)]), cost)
            theirs.append(taken)
    peer = "`pgr_dijkstra` with WHERE", statistics.median(theirs)
    yield Figure(what, statistics.mean(ours), seconds, *peer)
    yield Figure(f"{what}: the median pair", statistics.median(ours), seconds, *peer)


def measure_avoiding(subject: Subject) -> Iterator[Figure]:
    cases: list[tuple[object, str]] = []
    for start, end in subject.pairs[:PAIRS].tolist():
        edges = subject.database.column("SELECT edge FROM roadnet.shortest_path(%s, %s, %s) WHERE edge <> -1",
                                        subject.network.name, start, end)
        avoided = edges[len(edges) // (2 * AVOIDED)::len(edges) // AVOIDED or 1][:AVOIDED] or [-1]
        cases.append((avoided, f"id <> ALL (ARRAY{avoided})"))
    query = "SELECT coalesce(sum(cost), 'Infinity') FROM roadnet.shortest_path(%s, %s, %s, avoid_edges => %s)"
    what = f"a path that avoids {AVOIDED} edges of the best"
    subject.network.drop_index("fragments")
    yield from beside_pgrouting(subject, f"{what}, with no fragments", query, cases)
    subject.network.build_index("fragments")
    yield from beside_pgrouting(subject, what, query, cases)
    subject.network.drop_index("fragments")


def measure_times(subject: Subject) -> Iterator[Figure]:
    database = subject.database
    # Main roads are the tenth of the edges that the most routes use.
    database.run(f"""CREATE TABLE main_roads AS
                     SELECT edge FROM (TABLE {subject.pair_table} LIMIT 2000) pairs,
                       roadnet.shortest_path(%s, source, target)
                     GROUP BY 1 ORDER BY count(*) DESC, 1 LIMIT %s""",
                 subject.network.name, subject.graph.edge_count // 10)
    slow = f", CASE WHEN id IN (TABLE main_roads) THEN '{RUSH_HOURS}'::real[] END AS slow"
    with subject.table_copy("timed", slow) as table:
        # Slowdowns need seconds, which only an imported map has.
        if not subject.osm_file:
            costs = subject.network.distances(subject.checked_pairs)
            scale = MEAN_TRIP_SECONDS / float(costs[np.isfinite(costs)].mean())
            database.run(f"UPDATE {table} SET cost = cost * %s, reverse_cost = reverse_cost * %s", scale, scale)
            database.run(f"VACUUM FULL {table}")
        guided, plain = Network(database, table), Network(database, table, f"{table}_plain")
        guided.create()
        plain.create("none")
        database.run("VACUUM ANALYZE")
        query = (f"SELECT sum(cost) FROM (SELECT * FROM {subject.pair_table} ORDER BY id LIMIT {TIMED_PAIRS}) pairs, "
                 "roadnet.timed_path(%s, source, target, date '2026-03-02' + ({}) * interval '1 hour', 'slow')")

        def timed(network: Network, hour: str) -> float:
            return database.seconds(query.format(hour), network.name) / TIMED_PAIRS

        database.run(query.format("id") + " WHERE pairs.id <= 4", plain.name)

        for when, hour in ("at each hour of the day", "id"), ("at the peak", "8"), ("at night", "3"):
            timed(guided, hour)
            yield Figure(f"`timed_path` {when}, main roads slowed up to 2× in rush hours", timed(guided, hour),
                         seconds, "the same with no estimate", timed(plain, hour))
        plain.drop()
        guided.drop()
    database.run("DROP TABLE main_roads")


def measure_on_map(subject: Subject) -> Iterator[Figure]:
    database, name, tiles = subject.database, subject.legal_network.name, subject.valhalla_tiles
    trips = subject.trips[:200]
    condition = "highway NOT IN ('motorway', 'motorway_link')"
    routes = f"FROM {subject.trip_table}, roadnet.constrained_route(%s, a, b, %s)"
    requests = [{"locations": [{"lon": lon, "lat": lat} for lon, lat in trip], "directions_type": "none",
                 "costing_options": {"auto": {"use_highways": 0}}} for trip in trips]
    ids, peer = valhalla.answered_by_both(
        database.column(f"SELECT id {routes} WHERE id <= %s", name, condition, len(trips)),
        tiles.ask("route", requests * 2)[len(trips):] if tiles else None)
    yield Figure("`constrained_route` that avoids motorways",
                 statistics.mean(database.seconds(f"SELECT geom {routes} WHERE id = %s", name, condition, trip)
                                 for trip in ids), seconds, "Valhalla with the same wish", peer)
    area = f"SELECT count(*) FROM {subject.trip_table}, roadnet.constrained_isochrone(%s, a, %s, %s) WHERE id = 1"
    for minutes in 4, 15:
        yield Figure(f"`constrained_isochrone` of {minutes} minutes that avoids motorways",
                     warm_median_of(1, lambda: database.seconds(area, name, [60.0 * minutes], condition)), seconds)


def measure(subject: Subject) -> Iterator[Figure]:
    yield from beside_pgrouting(subject, "`constrained_path`, one row in 200 left out",
                                "SELECT coalesce(sum(cost), 'Infinity') FROM roadnet.constrained_path(%s, %s, %s, %s)",
                                [(CONDITION, CONDITION)] * PAIRS)
    yield from measure_avoiding(subject)
    yield from measure_times(subject)
    if subject.osm_file:
        yield from with_turns(measure_on_map(subject))
