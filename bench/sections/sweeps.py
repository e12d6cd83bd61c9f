"""Distances to all vertices, and centrality."""

import time
from collections.abc import Iterator

import psycopg2.errors

from bench import BenchmarkError
from bench.database import median_of, warm_median_of
from bench.figures import Figure, number, seconds
from bench.peers import boost, pgrouting
from bench.subject import Subject

SAMPLES = 1280


def pages_read_share(subject: Subject, start: int) -> Figure:
    """With a pool this small, every page that is needed comes from the operating system."""
    [[plan]] = subject.database.column(
        "EXPLAIN (ANALYZE, BUFFERS, FORMAT JSON) SELECT * FROM roadnet.distances_from(%s, %s)",
        subject.network.name, start)
    return Figure(f"`distances_from`: pages read, `shared_buffers` of {subject.pool}",
                  plan["Plan"]["Shared Read Blocks"], number, "pages of the network",
                  subject.network.stored_bytes() / 8192)


def refusal_seconds(subject: Subject) -> float:
    start = time.perf_counter()
    try:
        subject.database.run("SELECT roadnet.build_labels(%s)", subject.network.name)
    except psycopg2.errors.ProgramLimitExceeded:
        return time.perf_counter() - start
    raise BenchmarkError("build_labels did not refuse a graph without small separators")


def measure_centrality(subject: Subject) -> Iterator[Figure]:
    def each_source(function: str, samples: int) -> float:
        samples = min(samples, len(subject.graph.ids))
        return median_of(subject.settings.slow_repeats, lambda: subject.database.seconds(
            f"SELECT count(*) FROM roadnet.{function}(%s, %s)", subject.network.name, samples)) / samples

    pairs = subject.checked_pairs[:20]
    search, _ = boost.dijkstra(subject.graph, pairs, to_all=True)
    yield Figure("`closeness`, each source", each_source("closeness", SAMPLES), seconds,
                 "Boost.Graph's Dijkstra to all", search)
    yield Figure("`betweenness`, each source", each_source("betweenness", SAMPLES // 40), seconds,
                 "Boost.Graph's Brandes", boost.brandes_seconds(subject.graph, pairs))


def measure(subject: Subject) -> Iterator[Figure]:
    database, name, repeats = subject.database, subject.network.name, subject.settings.repeats
    start = database.value("SELECT min(id) FROM roadnet.vertices(%s) WHERE component = 1", name)
    if subject.has_small_pool:
        yield pages_read_share(subject, start)
        return

    ours = f"SELECT count(*), sum(agg_cost) FROM roadnet.distances_from('{name}', {start})"
    theirs = ("SELECT count(*), sum(agg_cost) "
              f"FROM pgr_drivingDistance('{pgrouting.edges_query(subject.table)}', {start}, 1e300::float8)")
    if not database.value(f"SELECT a.count = b.count AND abs(a.sum - b.sum) <= 1e-9 * b.sum "
                          f"FROM ({ours}) a, ({theirs}) b"):
        raise BenchmarkError(f"distances_from and pgr_drivingDistance disagree from {start}")
    peer = median_of(subject.settings.slow_repeats, lambda: database.seconds(theirs))
    database.run(ours)
    yield Figure("`distances_from`, all rows", warm_median_of(repeats, lambda: database.seconds(ours)), seconds,
                 "`pgr_drivingDistance`", peer)
    if not subject.is_road:
        yield Figure("`create_network`", subject.build_seconds, seconds, "`pgr_drivingDistance`", peer)
        yield Figure("refusal of `build_labels`", refusal_seconds(subject), seconds)
    yield from measure_centrality(subject)
