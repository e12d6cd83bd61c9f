"""Beside RoutingKit's customizable hierarchy (CCH), which is roadnet's method in memory. Its order needs lines."""

from collections.abc import Iterator

import numpy as np

from bench.database import warm_median_of
from bench.figures import Figure, seconds
from bench.peers import routingkit
from bench.subject import Subject

PLACES = """
    SELECT DISTINCT ON (vertex) ARRAY[ST_X(place), ST_Y(place)]
    FROM {}, LATERAL (VALUES (source, ST_StartPoint(geom)), (target, ST_EndPoint(geom))) AS ends (vertex, point),
      ST_Transform(point, 4326) AS place
    ORDER BY vertex"""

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


def measure(subject: Subject) -> Iterator[Figure]:
    if not subject.has_lines or routingkit.missing(routingkit.CCH_TOOLS):
        return
    database, network, hierarchy = subject.database, subject.network, subject.routingkit_hierarchy
    assert hierarchy is not None
    repeats, pairs = subject.settings.repeats, subject.pairs
    peer = routingkit.time_customizable(hierarchy, np.array(database.column(PLACES.format(subject.table))), pairs)

    yield Figure("`create_network`", subject.build_seconds, seconds, "RoutingKit's CCH build", peer.build)
    yield Figure("`distance`", network.distance_seconds(subject.pair_table, repeats), seconds,
                 "RoutingKit's CCH query", peer.distance)
    yield Figure("`path_edges`", network.path_edges_seconds(pairs, subject.settings.slow_repeats), seconds,
                 "RoutingKit's CCH path", peer.path)

    with subject.network_copy("customized") as copy:
        database.run(NEW_COSTS.format(copy.table), *map(list, zip(*routingkit.changed_arcs(hierarchy))))
        some = (f"UPDATE {copy.table} e SET cost = new.cost, reverse_cost = new.reverse_cost "
                "FROM new_costs new WHERE new.id = e.id")
        yield Figure(f"UPDATE of {routingkit.CHANGED_ARCS:,} costs", undone_seconds(subject, some), seconds,
                     "RoutingKit's partial customization", peer.changed_arcs)
        every = f"UPDATE {copy.table} SET cost = 1.1 * cost, reverse_cost = 1.1 * reverse_cost"
        yield Figure("UPDATE of every cost", undone_seconds(subject, every), seconds,
                     "RoutingKit's full customization", peer.all_costs)
        database.run("DROP TABLE new_costs")
