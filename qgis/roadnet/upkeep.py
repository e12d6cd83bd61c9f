"""Looks for a network's faults, and removes a network."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable

from . import parameters as ask
from . import styles
from .algorithm import NETWORKS, Algorithm
from .job import Job
from .parameters import Parameter
from .results import Result
from .sql import literal
from .tables import drop_table


class Diagnose(Algorithm):
    """Shows why routes may be missing: islands, one-way traps, ends that almost meet, duplicates, and turn rules that
    match nothing or cut a road off."""
    key, title, section = "diagnose", "Diagnose", NETWORKS

    def parameters(self) -> Iterable[Parameter]:
        return ask.number("TOLERANCE", "Show ends that miss a road by up to, in metres", 2), ask.output(
            "Diagnose", ask.LINES)

    def work(self, job: Job) -> None:
        rows = job.database.rows(f"""
            SELECT problem, edge, ST_AsBinary(ST_Force2D(
              CASE problem WHEN 'near miss' THEN ST_MakeLine(geom, geom) ELSE geom END))
            FROM {job.network.call("diagnose", job.number("TOLERANCE"))}""")
        job.write("OUTPUT", Result("MultiLineString", {"problem": "string", "edge": "long"}, styles.problems), rows)
        counts = Counter(problem for problem, *_ in rows)
        job.feedback.pushInfo("; ".join(f"{name}: {count}" for name, count in counts.items()) or "Nothing is wrong.")


class DropNetwork(Algorithm):
    """Removes a network from the database. Its tables of edges and turns stay, unless you tick the box. A table that
    another network uses always stays."""
    key, title, section = "drop_network", "Drop network", NETWORKS

    def parameters(self) -> Iterable[Parameter]:
        return [ask.checkbox("TABLES", "Also delete its tables, with any edits")]

    def work(self, job: Job) -> None:
        inputs = """(SELECT name, edges FROM roadnet.networks
                     UNION SELECT network, turns FROM roadnet.network_turns WHERE turns IS NOT NULL) AS i (name, id)"""
        tables = job.database.rows(f"SELECT id::text FROM {inputs} WHERE name = {literal(job.network.name)}")
        job.database.rows(f"SELECT {job.network.call('drop_network')}")
        job.feedback.pushInfo(f'Dropping network "{job.network.name}".')
        for table, in tables if job.flag("TABLES") else ():
            if other := job.database.value(f"SELECT name FROM {inputs} WHERE id = {literal(table)}::regclass"):
                job.feedback.pushWarning(f'The table {table} stays, as network "{other}" uses it.')
            else:
                drop_table(job, table)
