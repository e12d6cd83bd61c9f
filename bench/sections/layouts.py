"""Link-table layouts, and searches of the edge table itself."""

import statistics
from collections.abc import Iterator

import numpy as np

from bench.answers import require_same
from bench.database import median_of, warm_median_of
from bench.figures import Figure, number, seconds
from bench.network import Network
from bench.peers import pgrouting
from bench.subject import Subject

LAYOUTS = ["random", "topoc", "spc", "hybrid", "twpc_con", "twpc_wgt"]
# What a table has without roadnet. The first must come before any rewrite.
USUAL_ORDERS = {"import": "the order of import", "gist": "`CLUSTER` on the spatial index"}
CONDITION = "id % 100 <> 0"


def cluster(network: Network, layout: str) -> float:
    """Takes a layout, or one of USUAL_ORDERS. Returns the seconds that the rewrite took."""
    database, table = network.database, network.table
    if layout == "import":
        database.run(f"CREATE INDEX ON {table} (source); CREATE INDEX ON {table} (target)")
        return 0
    if layout == "gist":
        database.run(f"CREATE INDEX {table}_gist ON {table} USING gist (geom)")
        taken = database.seconds(f"CLUSTER {table} USING {table}_gist")
        database.run(f"DROP INDEX {table}_gist")
        return taken
    return database.seconds("SELECT roadnet.cluster_links(%s, %s)", network.name, layout)


def against_others(what: str, ours: float, others: dict[str, float]) -> Iterator[Figure]:
    yield Figure(what, ours, number, "`random`", others["random"])
    for order, title in USUAL_ORDERS.items():
        yield Figure(what, ours, number, title, others[order])


def heap_reads(network: Network, start: int) -> int:
    """PostgreSQL's own count for one search by indexes alone. The pool must hold those too."""
    database = network.database
    database.run("BEGIN; SET LOCAL enable_seqscan = off")
    count = (f"SELECT pg_stat_get_xact_blocks_fetched('{network.table}'::regclass) "
             f"- pg_stat_get_xact_blocks_hit('{network.table}'::regclass)")
    before = database.value(count)
    database.run("SELECT count(*) FROM roadnet.constrained_distances_from(%s, %s)", network.name, start)
    reads = database.value(count) - before
    database.run("COMMIT")
    return int(reads)


def measure_searches(network: Network, starts: list[int]) -> Iterator[Figure]:
    database = network.database
    for title, share in ("1% of the vertices", 0.01), ("them all", 1):
        ours, theirs = [], []
        for start in starts:
            end = database.value(
                "SELECT ends[ceil(%s * cardinality(ends))] FROM (SELECT array_agg(node ORDER BY agg_cost) AS ends "
                "FROM roadnet.constrained_distances_from(%s, %s, condition => %s)) reached",
                share, network.name, start, CONDITION)
            # Without costs of its own, the hierarchy would guide the search.
            query = ("SELECT coalesce(sum(cost), 0) "
                     "FROM roadnet.constrained_path(%s, %s, %s, %s, 'cost', 'reverse_cost')")
            arguments, pair = (network.name, start, end, CONDITION), np.array([[start, end]])
            ours.append(warm_median_of(1, lambda: database.seconds(query, *arguments)))
            taken, cost = pgrouting.dijkstra(database, f"{network.table} WHERE {CONDITION}", pair)
            require_same("constrained_path, against pgr_dijkstra", pair,
                         np.array([database.value(query, *arguments)]), cost)
            theirs.append(taken)
        yield Figure(f"`constrained_path` that settles {title}", statistics.median(ours), seconds,
                     "`pgr_dijkstra` with WHERE", statistics.median(theirs))


def measure(subject: Subject) -> Iterator[Figure]:
    database = subject.database
    if not subject.has_lines:
        return
    with subject.network_copy("layouts", ", geom") as network:
        starts = database.column("SELECT id FROM roadnet.vertices(%s) WHERE component = 1 "
                                 "ORDER BY hashint8(id) LIMIT %s", network.name, subject.settings.repeats)
        if subject.has_small_pool:
            reads: dict[str, float] = {}
            for layout in *USUAL_ORDERS, "random", "twpc_wgt":
                cluster(network, layout)
                reads[layout] = heap_reads(network, starts[0])
            yield from against_others(f"table pages read by a search of `twpc_wgt`, `shared_buffers` of {subject.pool}",
                                      reads["twpc_wgt"], reads)
            return

        buffer = database.value("SELECT greatest(pg_relation_size(%s) / 8192 / 20, 1)", network.table)
        misses: dict[str, float] = {}

        def note_misses(layout: str) -> None:
            misses[layout] = database.value("SELECT page_misses FROM roadnet.layout_report(%s, %s)",
                                            network.name, buffer)

        for order in USUAL_ORDERS:
            cluster(network, order)
            note_misses(order)
        cluster(network, "random")
        plain = f"CLUSTER {network.table} USING {network.table}_pkey"
        plain_seconds = warm_median_of(subject.settings.slow_repeats, lambda: database.seconds(plain))
        for layout in LAYOUTS:
            taken = median_of(subject.settings.slow_repeats, lambda: cluster(network, layout))
            note_misses(layout)
            if layout != "random":
                yield Figure(f"`cluster_links`, `{layout}`", taken, seconds, "`CLUSTER`", plain_seconds)
        yield from against_others("page misses of the best layout, buffer of 5%",
                                  min(misses[layout] for layout in LAYOUTS), misses)
        yield Figure("page misses of `topoc`, buffer of 5%", misses["topoc"], number, "`random`", misses["random"])
        database.run("VACUUM ANALYZE")
        yield from measure_searches(network, starts)
