"""A generated road network of 20 million vertices, in both orders. It runs as the set `continent`."""

from collections.abc import Iterator

import numpy as np

from bench import datasets
from bench.answers import require_same
from bench.database import Database
from bench.figures import Figure, number, seconds, size
from bench.graph import Graph, Ids
from bench.network import PAIRS, Network, array_literal
from bench.peers import boost
from bench.sections.memory import peak_of_server
from bench.settings import Settings

TABLE = "continent_edges"
SMALL_POOL = "64MB"
CHECKED_PAIRS = 10


def each_seconds(network: Network, pairs: Ids, function: str) -> float:
    return network.database.seconds(f"SELECT count(*) FROM {PAIRS}, roadnet.{function}(%s, source, target)",
                                    *map(array_literal, pairs.T), network.name) / len(pairs)


def measure_order(network: Network, order: str, pairs: Ids) -> Iterator[Figure]:
    database = network.database
    with Database() as fresh:
        taken, peak = peak_of_server(lambda: fresh.seconds(
            f"SELECT roadnet.create_network('{network.name}', '{TABLE}', hierarchy => '{order}')"))
    database.run("VACUUM")
    yield Figure(f"{order}: `create_network`", taken, seconds)
    yield Figure(f"{order}: its peak private memory", peak, size)
    yield Figure(f"{order}: storage", network.stored_bytes(), size)
    for function in "distance", "shortest_path":
        database.restart_server(f"shared_buffers={SMALL_POOL}")
        yield Figure(f"{order}: `{function}`, from disk into a pool of {SMALL_POOL}",
                     each_seconds(network, pairs[:len(pairs) // 5], function), seconds)
    database.restart_server()
    for function in "distance", "shortest_path":
        each_seconds(network, pairs, function)
        yield Figure(f"{order}: `{function}`, warm", each_seconds(network, pairs, function), seconds)


def measure(database: Database, settings: Settings) -> Iterator[Figure]:
    datasets.create_continent(database, TABLE, settings.continent_vertices)
    pairs = np.random.default_rng(1).integers(1, settings.continent_vertices, size=(settings.path_pairs // 4, 2))
    pairs = np.array(database.column(  # a few junctions have lost all their streets
        f"SELECT ARRAY[(SELECT source FROM {TABLE} WHERE id >= 2 * a ORDER BY id LIMIT 1), "
        f"(SELECT source FROM {TABLE} WHERE id >= 2 * b ORDER BY id LIMIT 1)] "
        "FROM unnest(%s::bigint[], %s::bigint[]) AS pair (a, b)", *map(array_literal, pairs.T)))
    networks = {order: Network(database, TABLE, f"continent_{order}") for order in ("separator", "hod")}
    for order, network in networks.items():
        yield from measure_order(network, order, pairs)

    graph, checked = Graph(database, TABLE), pairs[:CHECKED_PAIRS]
    search, expected = boost.dijkstra(graph, checked)
    for network in networks.values():
        require_same(f"{network.name}, against Boost.Graph", checked, network.path_costs(checked), expected)
    yield Figure("vertices", len(graph.ids), number)
    yield Figure("edge rows", graph.edge_count, number)
    yield Figure("for comparison, Boost.Graph's Dijkstra in memory", search, seconds)
