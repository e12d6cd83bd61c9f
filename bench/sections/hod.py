"""Builds in the hod order: their memory, and how their time grows."""

from collections.abc import Iterator

from bench import datasets
from bench.answers import require_same
from bench.database import Database
from bench.figures import AtMost, Figure, Within, seconds, size
from bench.network import Network
from bench.peers import boost
from bench.sections.memory import MB, sample_private_bytes
from bench.subject import Subject


def measure_growth(subject: Subject, vertices: int) -> Iterator[Figure]:
    tenth = datasets.prepare(subject.database, f"town_{vertices // 10}", None)
    assert tenth is not None
    for order in "separator", "hod":
        small, large = (Network(subject.database, table, f"{table}_growth") for table in (tenth, subject.table))
        yield Figure(f"`create_network`, {order} order", large.create(order), seconds, "a tenth of the edges",
                     small.create(order), Within(15))
        small.drop()
        large.drop()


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
    yield Figure("its peak private memory", max(samples), size, target=AtMost(64 * MB + 100 * len(subject.graph.ids)))
    each = subject.database.seconds("SELECT roadnet.distance(%s, a, b) FROM unnest(%s, %s) AS pair (a, b)",
                                    network.name, *pairs.T.tolist()) / len(pairs)
    yield Figure(f"`distance` by `hod`, {setting}", each, seconds, "Boost.Graph's Dijkstra", search)
    network.drop()
