"""Beside RoutingKit's customizable hierarchy (CCH), which is roadnet's method in memory. Its order needs lines."""

from collections.abc import Iterator

from bench.database import warm_median_of
from bench.figures import Figure, seconds
from bench.peers import routingkit
from bench.subject import Subject

FASTER_WAY = "RoutingKit's faster customization"

NEW_COSTS = """
    CREATE TABLE new_costs AS
    WITH arcs (tail, head, cost) AS (SELECT * FROM unnest(%s::bigint[], %s::bigint[], %s::float8[]))
    SELECT DISTINCT ON (id) id, coalesce(along.cost, e.cost) AS cost,
      coalesce(against.cost, reverse_cost) AS reverse_cost
    FROM {} e LEFT JOIN arcs along ON (along.tail, along.head) = (source, target) AND e.cost >= 0
      LEFT JOIN arcs against ON (against.tail, against.head) = (target, source) AND reverse_cost >= 0
    WHERE along.cost IS NOT NULL OR against.cost IS NOT NULL;
    ANALYZE new_costs"""


def undone_seconds(subject: Subject, statement: str) -> float:
    def once() -> float:
        subject.database.run("BEGIN")
        taken = subject.database.seconds(statement)
        subject.database.run("ROLLBACK")
        subject.database.run("VACUUM")
        return taken

    return warm_median_of(subject.settings.slow_repeats, once)


def some_costs_seconds(subject: Subject, table: str, column: str, edges: str) -> float:
    """Gives the arcs that the peer changes its new costs. `edges` has the table's ids under the usual column names."""
    assert subject.routingkit_hierarchy is not None
    arcs = routingkit.changed_arcs(subject.routingkit_hierarchy)
    subject.database.run(NEW_COSTS.format(edges), *map(list, zip(*arcs)))
    taken = undone_seconds(subject, f"UPDATE {table} e SET {column} = new.cost, reverse_{column} = new.reverse_cost "
                           "FROM new_costs new WHERE new.id = e.id")
    subject.database.run("DROP TABLE new_costs")
    return taken


def measure(subject: Subject) -> Iterator[Figure]:
    if (peer := subject.routingkit_customizable) is None:
        return
    network, repeats, pairs = subject.network, subject.settings.repeats, subject.pairs
    yield Figure("`create_network`", subject.build_seconds, seconds, "RoutingKit's CCH build", peer.build)
    yield Figure("`distance`", network.distance_seconds(subject.pair_table, repeats), seconds,
                 "RoutingKit's CCH query", peer.distance)
    yield Figure("`path_edges`", network.path_edges_seconds(pairs, subject.settings.slow_repeats), seconds,
                 "RoutingKit's CCH path", peer.path)

    with subject.network_copy("customized") as copy:
        yield Figure(f"UPDATE of {routingkit.CHANGED_ARCS:,} costs",
                     some_costs_seconds(subject, copy.table, "cost", copy.table), seconds,
                     FASTER_WAY, peer.fastest_update)
        every = f"UPDATE {copy.table} SET cost = 1.1 * cost, reverse_cost = 1.1 * reverse_cost"
        yield Figure("UPDATE of every cost", undone_seconds(subject, every), seconds,
                     "RoutingKit's full customization", peer.all_costs)
