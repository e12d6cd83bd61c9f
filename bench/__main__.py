"""Measures roadnet and its peers, and prints a Markdown table. Start it with bench/run."""

import argparse
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from pathlib import Path

import psycopg2

from bench import ROOT, BenchmarkError, datasets, osm, report
from bench.database import Database
from bench.peers import routingkit
from bench.sections import DEFAULT_SECTIONS, SECTIONS, SECTIONS_FOR_ANY_GRAPH, STUDIES, continent, lines
from bench.settings import Settings
from bench.subject import Subject


def parse_arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(prog="bench/run", description=__doc__)
    parser.add_argument("--data", type=Path, help="a folder of real networks, with a `load NAME` script")
    parser.add_argument("--sets", nargs="+", help="default: town, or ny and moscow with --data")
    parser.add_argument("--only", nargs="+", choices=[*SECTIONS, "all"], default=DEFAULT_SECTIONS,
                        help=f"sections; default: {' '.join(DEFAULT_SECTIONS)}")
    parser.add_argument("--soak-seconds", type=int, default=300, help="the length of each soak run")
    purpose = parser.add_mutually_exclusive_group()
    purpose.add_argument("--quick", action="store_true", help="few queries and no repeats: a smoke test")
    purpose.add_argument("--write", action="store_true", help="put the figures into docs/benchmarks.md")
    parser.add_argument("--check-arguments", action="store_true", help=argparse.SUPPRESS)
    arguments = parser.parse_args()

    if arguments.data and not (arguments.data / "load").is_file():
        parser.error(f"{arguments.data} has no script named load")
    if arguments.soak_seconds < 1:
        parser.error("a soak run lasts at least a second")
    arguments.sets = list(dict.fromkeys(arguments.sets or (["ny", "moscow"] if arguments.data else ["town"])))
    for name in arguments.sets:
        datasets.check_name(name, arguments.data)
    return arguments


def progress(message: str) -> None:
    print(f"==> {time.strftime('%H:%M:%S')} {message}", file=sys.stderr)


def measure_set(database: Database, name: str, arguments: argparse.Namespace) -> Iterator[report.Row]:
    settings = Settings(arguments.soak_seconds, arguments.write, arguments.data)
    if arguments.quick:
        settings = settings.quick()
    progress(f"{name}: loading")
    if name == "continent":
        yield from (report.row(name, figure) for figure in continent.measure(database, settings))
        return
    table = datasets.prepare(database, name, arguments.data)
    if table is None:
        yield from (report.row(name, figure) for figure in lines.measure(database, name, settings))
        return
    with tempfile.TemporaryDirectory() as scratch:
        subject = Subject(database, table, settings, Path(scratch), osm.file_of_set(name, arguments.data))
        progress(f"{name}: {len(subject.graph.ids):,} vertices, {subject.graph.edge_count:,} edge rows")
        for section, measure in SECTIONS.items():
            applies = subject.is_road or section in SECTIONS_FOR_ANY_GRAPH
            if applies and (section in arguments.only or "all" in arguments.only and section not in STUDIES):
                progress(f"{name}: {section}")
                yield from (report.row(name, figure) for figure in measure(subject))


def main() -> None:
    arguments = parse_arguments()
    if arguments.check_arguments:
        return
    if not routingkit.is_installed():
        progress("RoutingKit's tools are not on PATH, so its figures are left out")
    rows = []
    with Database() as database:
        database.run("CREATE EXTENSION roadnet CASCADE; CREATE EXTENSION pgrouting")
        machine = report.describe_machine(database)
        try:
            for name in arguments.sets:
                for row in measure_set(database, name, arguments):
                    rows.append(row)
        finally:
            # A late failure should not lose what was measured before it.
            if rows:
                print(report.render(machine, rows))
    if arguments.write:
        report.replace_figures(ROOT / "docs" / "benchmarks.md", lambda old: report.merge(old, machine, rows))


if __name__ == "__main__":
    try:
        main()
    except (BenchmarkError, psycopg2.Error, subprocess.CalledProcessError, OSError) as error:
        sys.exit(f"bench: {error}")
