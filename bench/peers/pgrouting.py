"""pgRouting, given the whole edge table."""

import statistics
import time

import numpy as np

from bench.database import Database
from bench.graph import Costs, Ids


def edges_query(table: str) -> str:
    return f"SELECT id, source, target, cost, reverse_cost FROM {table}"


def dijkstra(database: Database, table: str, pairs: Ids) -> tuple[float, Costs]:
    """Returns the median seconds of a call of pgr_dijkstra, and each pair's distance."""
    seconds, costs = [], []
    for start, end in pairs.tolist():
        began = time.perf_counter()
        cost = database.value("SELECT coalesce(sum(cost), 'Infinity') FROM pgr_dijkstra(%s, %s, %s)",
                              edges_query(table), start, end)
        seconds.append(time.perf_counter() - began)
        costs.append(0 if start == end else cost)
    return statistics.median(seconds), np.array(costs, dtype=np.float64)


def combinations_seconds(database: Database, table: str, pairs: Ids) -> float:
    """One call of pgr_dijkstra for all the pairs, which reads the table once."""
    listed = ", ".join(f"({start}, {end})" for start, end in pairs.tolist())
    return database.seconds("SELECT sum(cost) FROM pgr_dijkstra(%s, %s::text)", edges_query(table),
                            f"SELECT * FROM (VALUES {listed}) AS pairs (source, target)")


def trsp_seconds(database: Database, table: str, bans: str, pairs: Ids) -> float:
    """The median seconds of a call of pgr_trsp, which takes a ban as a high cost."""
    return statistics.median(
        database.seconds("SELECT count(*) FROM pgr_trsp(%s, %s, %s::bigint, %s::bigint)", edges_query(table),
                         f"SELECT path, 1e12::float8 AS cost FROM {bans}", start, end)
        for start, end in pairs.tolist())
