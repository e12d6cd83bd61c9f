"""HiTi on one server, and on the three that bench/run starts."""

from collections.abc import Iterator

import numpy as np

from bench.answers import require_same
from bench.database import warm_median_of
from bench.figures import Figure, number, percent, seconds, size
from bench.graph import Ids
from bench.network import PAIRS, Network, array_literal
from bench.peers import boost
from bench.subject import Subject

SERVERS = ["north", "south", "west"]
REMOTE_METHODS = ["hiti_parallel", "hiti_concurrent"]
BATCH = 100
MATRIX_SIDE = 50


def simulate(network: Network, pairs: Ids, method: str, servers: int, replicas: int = 1,
             batched: bool = True) -> tuple[float, float]:
    """The links on the longest chain for each path, and the coordinator's share of them."""
    ends = "array_agg(source), array_agg(target)" if batched else "ARRAY[source], ARRAY[target]"
    [[links, own]] = network.database.column(
        "SELECT ARRAY[sum(longest_chain), sum(coordinator_links)]::float8[] "
        f"FROM (SELECT {ends} FROM {PAIRS}) AS asked (a, b), "
        "roadnet_data.simulate_servers(%s, a, b, %s, %s, %s)",
        *map(array_literal, pairs.T), network.name, method, servers, replicas)
    return links / len(pairs), own / links


def spah_links(network: Network, pairs: Ids) -> float:
    """The chain of one server that does all the work."""
    return float(network.database.value(
        f"SELECT avg(longest_chain + path_edges) FROM {PAIRS}, roadnet.explain_path(%s, source, target, 'hiti')",
        *map(array_literal, pairs.T), network.name))


def measure_chain(subject: Subject, method: str) -> Iterator[Figure]:
    (few, _), (many, share) = (simulate(subject.network, subject.pairs[:BATCH], method, count) for count in (2, 16))
    yield Figure(f"`{method}`: links on the longest chain for each path of a batch, 16 simulated servers", many, number,
                 "2 servers", few)
    yield Figure(f"`{method}`: the coordinator's share of that chain", share, percent)


def measure_matrix(subject: Subject) -> Figure:
    database, network = subject.database, subject.network
    starts, ends = subject.pairs[:MATRIX_SIDE].T
    call = "roadnet.distance_array(%s, %s::bigint[], %s::bigint[], method => 'hiti_parallel')"
    arguments = (network.name, array_literal(starts), array_literal(ends))
    cells = np.column_stack([starts.repeat(len(ends)), np.tile(ends, len(starts))])
    require_same("a matrix by hiti_parallel, against distance", cells,
                 np.array(database.column(f"SELECT unnest({call})", *arguments)), network.distances(cells))
    singly = f"SELECT sum(roadnet.distance(%s, source, target, 'hiti_parallel')) FROM {PAIRS}"
    pairs = subject.pairs[:2 * MATRIX_SIDE]
    return Figure(
        f"`distance_array` by `hiti_parallel`, {MATRIX_SIDE} × {MATRIX_SIDE}, 3 servers",
        warm_median_of(subject.settings.repeats, lambda: database.seconds(f"SELECT cardinality({call})", *arguments)),
        seconds, f"{len(pairs)} single distances",
        warm_median_of(subject.settings.repeats,
                       lambda: database.seconds(singly, network.name, *map(array_literal, pairs.T))))


def measure_storage(network: Network, replicas: int) -> Figure:
    database = network.database
    database.run("SELECT roadnet.distribute(%s, %s::name[], %s)", network.name, SERVERS, replicas)
    loads = database.column("SELECT sum(bytes)::float8 FROM roadnet.shards WHERE network = %s "
                            "GROUP BY server", network.name)
    upper = database.value("SELECT sum(bytes)::float8 FROM roadnet.hiti_cells(%s) WHERE shard IS NULL", network.name)
    return Figure(f"cells on the fullest of 3 servers, {replicas} of each shard", max(loads) + upper, size,
                  "an even share", sum(loads) / len(SERVERS))


def measure_remote(subject: Subject, method: str, pairs: Ids) -> Iterator[Figure]:
    network = subject.network
    yield Figure(f"`shortest_path` by `{method}`, 3 servers",
                 network.path_seconds(pairs, subject.settings.repeats, method), seconds,
                 "`pgr_dijkstra`", subject.pgr_dijkstra_seconds)
    [[rounds, path_rounds, sent]] = subject.database.column(
        f"SELECT ARRAY[max(rounds), max(path_rounds), avg(bytes_sent)]::float8[] FROM {PAIRS}, "
        "roadnet.explain_path(%s, source, target, %s)", *map(array_literal, pairs.T), network.name, method)
    yield Figure(f"`{method}`: most rounds for a distance", rounds, number)
    yield Figure(f"`{method}`: most further rounds for the path", path_rounds, number)
    yield Figure(f"`{method}`: sent for a path", sent, size)


def measure(subject: Subject) -> Iterator[Figure]:
    create_seconds, network = subject.build_seconds, subject.network
    yield Figure("`build_hiti`", network.build_index("hiti"), seconds, "`create_network`", create_seconds)
    yield Figure("space of HiTi", network.index_bytes("hiti"), size, "the hierarchy",
                 network.index_bytes("hierarchy"))
    pairs = subject.pairs[:subject.settings.path_pairs]
    search, expected = boost.dijkstra(subject.graph, subject.checked_pairs)
    yield Figure("`shortest_path` by `hiti`", network.path_seconds(pairs, subject.settings.repeats, "hiti"),
                 seconds, "Boost.Graph's Dijkstra", search)
    yield from (measure_storage(network, replicas) for replicas in (2, 1))
    for method in ["hiti", *REMOTE_METHODS]:
        require_same(f"{method}, against Boost.Graph", subject.checked_pairs,
                     network.path_costs(subject.checked_pairs, method), expected)
    for method in REMOTE_METHODS:
        yield from measure_remote(subject, method, pairs[:len(pairs) // 4])
        yield from measure_chain(subject, method)
    yield measure_matrix(subject)
    network.drop_index("hiti")
