"""HiTi on one server, and on the three that bench/run starts."""

from collections.abc import Iterator

from bench.answers import require_same
from bench.figures import AtMost, Figure, TimesFaster, Within, number, seconds, size
from bench.graph import Ids
from bench.network import PAIRS, Network, array_literal
from bench.peers import boost
from bench.subject import Subject

SERVERS = ["north", "south", "west"]
REMOTE_METHODS = ["hiti_parallel", "hiti_concurrent"]


def measure_storage(network: Network, replicas: int) -> Figure:
    database = network.database
    database.run("SELECT roadnet.distribute(%s, %s::name[], %s)", network.name, SERVERS, replicas)
    loads = database.column("SELECT sum(bytes)::float8 FROM roadnet.shards WHERE network = %s "
                            "GROUP BY server", network.name)
    return Figure(f"cells on the fullest of 3 servers, {replicas} of each", max(loads), size,
                  "an even share", sum(loads) / len(SERVERS), Within(1.3))


def measure_remote(subject: Subject, method: str, pairs: Ids) -> Iterator[Figure]:
    network, is_parallel = subject.network, method == "hiti_parallel"
    yield Figure(f"`shortest_path` by `{method}`, 3 servers",
                 network.path_seconds(pairs, subject.settings.repeats, method), seconds,
                 "`pgr_dijkstra`", subject.pgr_dijkstra_seconds, TimesFaster(100) if is_parallel else None)
    [[rounds, path_rounds, sent]] = subject.database.column(
        f"SELECT ARRAY[max(rounds), max(path_rounds), avg(bytes_sent)]::float8[] FROM {PAIRS}, "
        "roadnet.explain_path(%s, source, target, %s)", *map(array_literal, pairs.T), network.name, method)
    yield Figure(f"`{method}`: most rounds for a distance", rounds, number,
                 target=AtMost(3) if is_parallel else None)
    yield Figure(f"`{method}`: most further rounds for the path", path_rounds, number, target=AtMost(2))
    yield Figure(f"`{method}`: sent for a path", sent, size)


def measure(subject: Subject) -> Iterator[Figure]:
    create_seconds, network = subject.build_seconds, subject.network
    yield Figure("`build_hiti`", network.build_index("hiti"), seconds, "`create_network`", create_seconds)
    yield Figure("space of HiTi", network.index_bytes("hiti"), size, "the hierarchy",
                 network.index_bytes("hierarchy"))
    pairs = subject.pairs[:subject.settings.path_pairs]
    search, expected = boost.dijkstra(subject.graph, subject.checked_pairs)
    yield Figure("`shortest_path` by `hiti`", network.path_seconds(pairs, subject.settings.repeats, "hiti"),
                 seconds, "Boost.Graph's Dijkstra", search, TimesFaster(20))
    yield from (measure_storage(network, replicas) for replicas in (2, 1))
    for method in ["hiti", *REMOTE_METHODS]:
        require_same(f"{method}, against Boost.Graph", subject.checked_pairs,
                     network.path_costs(subject.checked_pairs, method), expected)
    for method in REMOTE_METHODS:
        yield from measure_remote(subject, method, pairs[:len(pairs) // 4])
    network.drop_index("hiti")
