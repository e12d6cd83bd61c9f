"""Each function whose work grows with the network: on the tenth of the roads nearest the middle, and on them all."""

from collections.abc import Iterator

from bench.database import Database
from bench.datasets import create_edge_table
from bench.figures import Figure, seconds
from bench.subject import Subject

NETWORK = "'whole_roads'"
SOME_VERTICES = "ARRAY(SELECT source FROM whole_roads ORDER BY hashint8(id) LIMIT 100)"

# Each function's arguments. They run in this order, as some need what others build.
ARGUMENTS = {
    "create_edges": "'whole_lines', 'whole_made'",
    "create_edges_with": "'whole_lines', 'whole_made_with'",
    "create_network": f"{NETWORK}, 'whole_roads'",
    "build_hierarchy": NETWORK,
    "refresh": NETWORK,
    "verify": NETWORK,
    "vertices": NETWORK,
    "shortcuts": NETWORK,
    "junction_turns": NETWORK,
    "diagnose": NETWORK,
    "closeness": f"{NETWORK}, samples => 64",
    "betweenness": f"{NETWORK}, samples => 8",
    "catchments": f"{NETWORK}, {SOME_VERTICES}",
    "build_labels": f"{NETWORK}, 'dl'",
    "labels": f"{NETWORK}, unnest({SOME_VERTICES})",
    "drop_index": f"{NETWORK}, 'labels'",
    "build_fragments": f"{NETWORK}, pruning => 'bsdm'",
    "fragments": NETWORK,
    "boundary_distances": NETWORK,
    "boundary_sets": NETWORK,
    "bsdm": NETWORK,
    "build_hiti": NETWORK,
    "hiti_cells": NETWORK,
    "distribute": f"{NETWORK}, '{{north,south,west}}'",
    "undistribute": NETWORK,
    "layout_report": f"{NETWORK}, sources => 2",
    "cluster_links": NETWORK,
    "create_variant": f"'whole_variant', {NETWORK}, 'mod(id, 10) <> 0'",
    "drop_network": NETWORK,
}


def call_seconds(database: Database, table: str, edge_count: int) -> dict[str, float]:
    create_edge_table(database, "whole_roads", f"""
        SELECT id, source, target, cost, reverse_cost, geom FROM {table}
        ORDER BY geom <-> (SELECT ST_Centroid(ST_Collect(ST_StartPoint(geom))) FROM {table}) LIMIT {edge_count}""")
    database.run("CREATE INDEX ON whole_roads USING gist (geom)")
    database.run("CREATE TABLE whole_lines AS SELECT geom FROM whole_roads")
    # OFFSET keeps the planner from dropping a call whose result is not used.
    times = {function: database.seconds(f"SELECT count(r) FROM (SELECT roadnet.{function}({arguments}) OFFSET 0) t (r)")
             for function, arguments in ARGUMENTS.items() if function in database.public_functions()}
    database.run("DROP TABLE IF EXISTS whole_roads, whole_lines, whole_made, whole_made_with")
    return times


def measure(subject: Subject) -> Iterator[Figure]:
    if not subject.has_lines:
        return
    count = subject.graph.edge_count
    usual, tenfold = (call_seconds(subject.database, subject.table, edges) for edges in (count // 10, count))
    for function in usual:
        yield Figure(f"`{function}`, {count:,} edges", tenfold[function], seconds, f"{count // 10:,} edges",
                     usual[function])
