"""The hod order: its builds' memory and how their time grows; and queries of a graph larger than the pool."""

import math
from collections.abc import Iterator

from bench import BenchmarkError, datasets
from bench.answers import require_same
from bench.database import Database
from bench.figures import Figure, number, seconds, size
from bench.network import Network
from bench.peers import boost
from bench.sections.memory import sample_private_bytes
from bench.subject import Subject


def measure_growth(subject: Subject, vertices: int) -> Iterator[Figure]:
    tenth = datasets.prepare(subject.database, f"town_{vertices // 10}", None)
    assert tenth is not None
    for order in "separator", "hod":
        small, large = (Network(subject.database, table, f"{table}_growth") for table in (tenth, subject.table))
        yield Figure(f"`create_network`, {order} order", large.create(order), seconds, "a tenth of the edges",
                     small.create(order))
        small.drop()
        large.drop()


def one_to_all(network: Network, start: int, method: str) -> tuple[float, int, list[float]]:
    """The seconds, the pages read into the pool, and the count and sum of the distances."""
    [[plan]] = network.database.column(
        "EXPLAIN (ANALYZE, BUFFERS, TIMING OFF, FORMAT JSON) CREATE TEMP TABLE totals AS "
        "SELECT ARRAY[count(*), sum(agg_cost)] FROM roadnet.distances_from(%s, %s, method => %s)",
        network.name, start, method)
    totals = network.database.value("TABLE totals")
    network.database.run("DROP TABLE totals")
    return plan["Execution Time"] / 1000, plan["Plan"]["Shared Read Blocks"], totals


def measure_one_to_all(subject: Subject, network: Network, start: int) -> Iterator[Figure]:
    """The paper's main experiment. The first pass is not counted, as it marks the new rows as committed."""
    one_to_all(network, start, "auto")
    ours, our_pages, found = one_to_all(network, start, "auto")
    search, search_pages, expected = one_to_all(network, start, "dijkstra")
    if not all(map(math.isclose, found, expected)):
        raise BenchmarkError(f"the hod order and Dijkstra disagree on the distances from {start}")
    what = f"`distances_from` by `hod`, `shared_buffers` of {subject.pool}"
    yield Figure(what, ours, seconds, "`method => 'dijkstra'`", search)
    yield Figure(f"{what}: pages read", our_pages, number, "`method => 'dijkstra'`", search_pages)


def measure(subject: Subject) -> Iterator[Figure]:
    if vertices := datasets.generated_vertices(subject.table.removesuffix("_edges")):
        yield from measure_growth(subject, vertices)
        return
    network = Network(subject.database, subject.table, f"{subject.table}_hod")
    with Database() as fresh:
        fresh.run("SET maintenance_work_mem = '64MB'")
        samples, taken = sample_private_bytes(
            fresh, f"SELECT roadnet.create_network('{network.name}', '{subject.table}', hierarchy => 'hod')")
    pairs = subject.checked_pairs[:10]
    search, expected = boost.dijkstra(subject.graph, pairs)
    require_same("the hod order, against Boost.Graph", pairs, network.path_costs(pairs), expected)
    setting = f"`shared_buffers` of {subject.pool}"
    yield Figure(f"`create_network` by `hod`, {setting}", taken, seconds)
    yield Figure("its peak private memory", max(samples), size)
    each = subject.database.seconds("SELECT roadnet.distance(%s, a, b) FROM unnest(%s, %s) AS pair (a, b)",
                                    network.name, *pairs.T.tolist()) / len(pairs)
    yield Figure(f"`distance` by `hod`, {setting}", each, seconds, "Boost.Graph's Dijkstra", search)
    yield from measure_one_to_all(subject, network, int(pairs[(expected < math.inf).argmax(), 0]))
    network.drop()
