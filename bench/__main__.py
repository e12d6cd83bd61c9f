"""Measures roadnet and its peers, and prints a Markdown table. Start it with bench/run."""

import argparse
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import psycopg2

from bench import BenchmarkError, datasets, osm, report
from bench.database import Database
from bench.figures import Figure, with_turns
from bench.peers import routingkit
from bench.plan import PLAN, Step
from bench.sections import DEFAULT_SECTIONS, SECTIONS, SECTIONS_FOR_ANY_GRAPH, STUDIES, continent, country, lines
from bench.settings import Settings
from bench.subject import Subject

FAILURES = (BenchmarkError, psycopg2.Error, subprocess.CalledProcessError, OSError)


def parse_arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(prog="bench/run", description=__doc__)
    parser.add_argument("--data", type=Path, help="a folder of real networks, with a `load NAME` script")
    parser.add_argument("--plan", action="store_true",
                        help="run what docs/benchmarks.md reports; --sets and --only then pick a part of that")
    parser.add_argument("--sets", nargs="+", help="default: town, or porto_car and ny_directed with --data")
    parser.add_argument("--only", nargs="+", choices=[*SECTIONS, "all"],
                        help=f"sections; default: {' '.join(DEFAULT_SECTIONS)}")
    parser.add_argument("--soak-seconds", type=int, default=300, help="the length of each soak run")
    purpose = parser.add_mutually_exclusive_group()
    purpose.add_argument("--quick", action="store_true", help="few queries and no repeats: a smoke test")
    purpose.add_argument("--write", action="store_true", help="put each section's figures into the documentation")
    parser.add_argument("--check-arguments", action="store_true", help=argparse.SUPPRESS)
    arguments = parser.parse_args()

    if arguments.data and not (arguments.data / "load").is_file():
        parser.error(f"{arguments.data} has no script named load")
    if arguments.soak_seconds < 1:
        parser.error("a soak run lasts at least a second")
    usual_sets = PLAN if arguments.plan else ["porto_car", "ny_directed"] if arguments.data else ["town"]
    arguments.sets = list(dict.fromkeys(arguments.sets or usual_sets))
    for name in arguments.sets:
        datasets.check_name(name, arguments.data)
        if arguments.plan and name not in PLAN:
            parser.error(f"the plan's sets are {', '.join(PLAN)}")
    return arguments


def chosen_steps(name: str, arguments: argparse.Namespace) -> list[Step]:
    only = arguments.only or (["all"] if arguments.plan else DEFAULT_SECTIONS)
    return [step for step in (PLAN[name] if arguments.plan else map(Step, SECTIONS))
            if step.section in only or "all" in only and step.section not in STUDIES]


def progress(message: str) -> None:
    print(f"==> {time.strftime('%H:%M:%S')} {message}", file=sys.stderr)


class Run:
    """Collects the rows. A section that fails is reported, and the others still run."""

    def __init__(self, database: Database, settings: Settings) -> None:
        self.database = database
        self.settings = settings
        self.setup = report.describe_setup(database)
        self.rows: list[report.Row] = []
        self.failures: list[str] = []

    @contextmanager
    def attempt(self, what: str) -> Iterator[None]:
        progress(what)
        try:
            yield
        except FAILURES as error:
            self.failures.append(f"{what}: {error}")
            progress(self.failures[-1])
            self.database.restart_server()

    def record(self, name: str, section: str, figures: Iterator[Figure]) -> None:
        with self.attempt(f"{name}: {section}"):
            rows = [report.row(name, section, figure, self.setup) for figure in figures]
            self.rows += rows
            if self.settings.writes_docs:
                report.write(rows)

    def measure_network(self, subject: Subject, steps: list[Step]) -> None:
        progress(f"{subject.name}: {len(subject.graph.ids):,} vertices, {subject.graph.edge_count:,} edge rows")
        for step in steps:
            if subject.is_road or step.section in SECTIONS_FOR_ANY_GRAPH:
                if step.pool and step.pool != subject.pool:
                    self.database.restart_server(f"shared_buffers={step.pool}")
                section = f"{step.section}, pool of {subject.pool}" if subject.has_small_pool else step.section
                self.record(subject.name, section, SECTIONS[step.section](subject))
        if any(step.pool for step in steps):
            self.database.restart_server()

    def measure_set(self, name: str, steps: list[Step]) -> None:
        folder = self.settings.data_folder
        if name == "continent":
            self.record(name, "continent", continent.measure(self.database, self.settings))
        elif side := datasets.country_side(name):
            with tempfile.TemporaryDirectory() as scratch:
                self.record(name, "country",
                            with_turns(country.measure(self.database, side, self.settings, Path(scratch))))
        elif table := datasets.prepare(self.database, name, folder):
            with tempfile.TemporaryDirectory() as scratch:
                self.measure_network(Subject(self.database, table, self.settings, Path(scratch),
                                             osm.file_of_set(name, folder)), steps)
        else:
            self.record(name, "lines", lines.measure(self.database, name, self.settings))


def main() -> None:
    arguments = parse_arguments()
    if arguments.check_arguments:
        return
    if absent := routingkit.missing(routingkit.TOOLS):
        progress(f"RoutingKit's figures are left out where they need {', '.join(absent)}, which PATH lacks")
    settings = Settings(arguments.soak_seconds, arguments.write, arguments.data)
    with Database() as database:
        database.run("CREATE EXTENSION roadnet CASCADE; CREATE EXTENSION pgrouting")
        run = Run(database, settings.quick() if arguments.quick else settings)
        try:
            for name in arguments.sets:
                if steps := chosen_steps(name, arguments):
                    with run.attempt(f"{name}: loading"):
                        run.measure_set(name, steps)
        finally:
            # An interrupt should not lose what was measured before it.
            print(report.render(run.rows))
    if run.failures:
        raise BenchmarkError("\n".join(run.failures))


if __name__ == "__main__":
    try:
        main()
    except FAILURES as error:
        sys.exit(f"bench: {error}")
