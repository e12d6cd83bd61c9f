"""Catchments, accessibility and edge flows, beside what the plain functions take for the same answer."""

import math
from collections.abc import Iterator
from functools import partial

from bench import BenchmarkError
from bench.database import warm_median_of
from bench.figures import Figure, seconds
from bench.network import store_pairs
from bench.subject import Subject

QUARTER_HOUR = 900
# The plain functions would take many minutes, so they get this part of the work, and their time is scaled up.
PLAIN_DIVISOR = 50


def first(column: str, count: int) -> str:
    return f"ARRAY(SELECT {column} FROM demands WHERE id <= {count} ORDER BY id)"


def checked_seconds(subject: Subject, function: str, ours: str, plain: str) -> float:
    """The time of the plain query, whose rows must be ours: a key and an amount."""
    database = subject.database
    taken = database.seconds(f"CREATE TEMP TABLE plain (key, amount) AS {plain}")
    wrong = database.value(f"SELECT count(*) FROM plain FULL JOIN ({ours}) ours (key, amount) USING (key) "
                           "WHERE abs(coalesce(plain.amount, 0) - coalesce(ours.amount, 0)) > 1e-6")
    database.run("DROP TABLE plain")
    if wrong:
        raise BenchmarkError(f"{function} and the plain functions disagree in {wrong} rows")
    return taken


def measure_catchments(subject: Subject) -> Iterator[Figure]:
    database, name = subject.database, subject.network.name

    def timed(call: str) -> float:
        query = f"SELECT count(*), sum(agg_cost) FROM roadnet.{call}"
        return warm_median_of(subject.settings.repeats, partial(database.seconds, query))

    def call(count: int) -> str:
        return f"catchments('{name}', {first('source', count)})"

    checked_seconds(subject, "catchments", f"SELECT node, agg_cost FROM roadnet.{call(5)}",
                    f"SELECT node, min(agg_cost) FROM unnest({first('source', 5)}) facility, "
                    f"roadnet.distances_to('{name}', facility) GROUP BY node")
    start = database.value("SELECT min(id) FROM roadnet.vertices(%s) WHERE component = 1", name)
    one = timed(f"distances_from('{name}', {start})")
    for count in 100, 1000:
        yield Figure(f"`catchments`, {count:,} facilities", timed(call(count)), seconds, "one `distances_from`", one)


def measure_accessibility(subject: Subject) -> Iterator[Figure]:
    """Only where the costs could be seconds: where a target reaches a hundredth of the vertices."""
    database, name = subject.database, subject.network.name
    most = min(10_000 // subject.settings.call_divisor, len(subject.graph.ids))
    database.run("CREATE TEMP TABLE jobs AS SELECT row_number() OVER (ORDER BY hashint8(id)) AS i, id, "
                 "(1 + id %% 100)::float8 AS weight FROM roadnet.vertices(%s) ORDER BY 1 LIMIT %s", name, most)

    def query(count: int, limit: float, decay: str = "none") -> str:
        return (f"SELECT node, score FROM (SELECT array_agg(id), array_agg(weight) FROM jobs WHERE i <= {count}) "
                f"j (ids, weights), roadnet.accessibility('{name}', ids, weights, {limit}, '{decay}')")

    # Costs in tenths of a second often add up to the limit itself, where rounding would decide.
    limit = QUARTER_HOUR + 0.001
    few = math.ceil(most / PLAIN_DIVISOR)
    reached = database.value("SELECT count(*) FROM jobs, roadnet.distances_to(%s, id, %s) WHERE i <= 10", name, limit)
    if reached >= len(subject.graph.ids) / 10:
        each = checked_seconds(subject, "accessibility", query(few, limit),
                               f"SELECT node, sum(weight) FROM jobs, roadnet.distances_to('{name}', id, {limit}) "
                               f"WHERE i <= {few} GROUP BY node") / few
        for count, decay in (most // 10, "none"), (most, "none"), (most, "exponential"):
            yield Figure(f"`accessibility`, {count:,} targets within {QUARTER_HOUR} s, decay `{decay}`",
                         database.seconds(f"SELECT sum(score) FROM ({query(count, limit, decay)}) scores"), seconds,
                         f"a sum over `distances_to`, scaled from {few:,}", each * count)
    database.run("DROP TABLE jobs")


def measure_flows(subject: Subject, most: int) -> Iterator[Figure]:
    name = subject.network.name

    def query(count: int) -> str:
        return ("SELECT edge, forward + backward AS flow "
                f"FROM roadnet.edge_flows('{name}', {first('source', count)}, {first('target', count)})")

    # In batches whose rows stay in memory, which is the quickest that the plain function can be.
    few = most // PLAIN_DIVISOR
    each = checked_seconds(subject, "edge_flows", query(few), f"""
        SELECT edge, count(*)
        FROM (SELECT array_agg(source), array_agg(target) FROM demands WHERE id <= {few} GROUP BY id / 200) b (s, t),
          roadnet.shortest_path_batch('{name}', s, t) WHERE edge <> -1 GROUP BY edge""") / few
    for count in most // 10, most:
        yield Figure(f"`edge_flows`, {count:,} pairs",
                     subject.database.seconds(f"SELECT sum(flow) FROM ({query(count)}) flows"), seconds,
                     f"GROUP BY over `shortest_path_batch`, scaled from {few:,}", each * count)


def measure(subject: Subject) -> Iterator[Figure]:
    database, pairs = subject.database, subject.settings.memory_pairs
    store_pairs(database, "demands", subject.graph.random_pairs(pairs))
    try:
        yield from measure_catchments(subject)
        database.run("SET work_mem = '256MB'")
        yield from measure_accessibility(subject)
        yield from measure_flows(subject, pairs)
    finally:
        database.run("RESET work_mem; DROP TABLE demands")
