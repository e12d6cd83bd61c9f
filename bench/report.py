"""Rows of figures as Markdown, and their places in the documentation.

The appendix page is the only store of figures. A run replaces the rows of the sections that it measured, and then
the short tables of the other pages are picked from the appendix again. Each row names its setup, which is the hardware
and the versions that it was measured with.
"""

import os
import platform
import re
from collections.abc import Callable, Iterable, Sequence
from pathlib import Path
from typing import NamedTuple

from bench import ROOT, BenchmarkError
from bench.database import Database
from bench.figures import Figure
from bench.plan import PLAN


class Row(NamedTuple):
    set_name: str
    section: str
    turns: str
    what: str
    ours: str
    against: str
    theirs: str
    ratio: str
    setup: str


APPENDIX = ROOT / "docs" / "benchmark-figures.md"
SUMMARIES = [ROOT / "docs" / "benchmarks.md", ROOT / "docs" / "sizing.md", ROOT / "README.md"]
HEADER = Row("network", "section", "turns", "measurement", "roadnet", "compared with", "its figure", "ratio", "setup")
RULE = Row("---", "---", "---", "---", "---:", "---", "---:", "---", "---")
BEGIN = "<!-- figures: begin -->"
END = "<!-- figures: end -->"
# A short table follows a comment that lists its patterns, one a line.
SHORT_TABLE = re.compile(r"(<!-- rows\n(.*?)\n-->\n)(?:\|[^\n]*\n)*", re.DOTALL)


def row(set_name: str, section: str, figure: Figure, setup: str) -> Row:
    reference = "" if figure.reference is None else figure.unit(figure.reference)
    return Row(set_name, section, "with" if figure.has_turns else "without", figure.what, figure.unit(figure.measured),
               figure.against, reference, figure.ratio(), setup)


def describe_setup(database: Database) -> str:
    model = re.search(r"^model name\s*: (.*)$", Path("/proc/cpuinfo").read_text(), re.MULTILINE)
    memory = os.sysconf("SC_PHYS_PAGES") * os.sysconf("SC_PAGE_SIZE") / 2**30
    versions = database.value(
        "SELECT concat('PostgreSQL ', split_part(current_setting('server_version'), ' ', 1), ', ', "
        "string_agg(extname || ' ' || extversion, ', ' ORDER BY extname)) "
        "FROM pg_extension WHERE extname NOT IN ('plpgsql', 'postgres_fdw')")
    return (f"{model[1] if model else platform.machine()}, {len(os.sched_getaffinity(0))} cores, "
            f"{memory:.0f} GB of memory; {versions}.")


def table(rows: Iterable[Sequence[str]]) -> str:
    return "\n".join(f"| {' | '.join(cells)} |" for cells in rows)


def render(rows: list[Row]) -> str:
    """The numbered setups, and a table for each set, those of the plan first."""
    numbers = {setup: str(place + 1) for place, setup in enumerate(dict.fromkeys(row.setup for row in rows))}
    parts = ["\n".join(f"{number}. {setup}" for setup, number in numbers.items())]
    for name in dict.fromkeys([*PLAN, *(row.set_name for row in rows)]):
        if own := [row._replace(setup=numbers[row.setup]) for row in rows if row.set_name == name]:
            parts += [f"## {name}", table(row[1:] for row in [HEADER, RULE, *own])]
    return "\n\n".join(parts)


def parse(text: str) -> list[Row]:
    setups = dict(re.findall(r"^(\d+)\. (.*)$", text, re.MULTILINE))
    rows: list[Row] = []
    for name, body in re.findall(r"^## (\w+)\n\n((?:\|.*\n)+)", text, re.MULTILINE):
        rows += [Row(name, *map(str.strip, line.split("|")[1:-1])) for line in body.splitlines()[2:]]
    return [row._replace(setup=setups[row.setup]) for row in rows]


def replace_figures(page: Path, rewrite: Callable[[str], str]) -> None:
    before, _, rest = page.read_text(encoding="utf-8").partition(BEGIN)
    old, found, after = rest.partition(END)
    if not found:
        raise BenchmarkError(f"{page} lacks the markers {BEGIN} and {END}")
    page.write_text(f"{before}{BEGIN}\n{rewrite(old)}\n{END}{after}", encoding="utf-8")


def merge(old: str, rows: list[Row]) -> str:
    """Replaces the sections that were measured again, and keeps the others."""
    measured = {(row.set_name, row.section) for row in rows}
    return render([row for row in parse(old) if (row.set_name, row.section) not in measured] + rows)


def short_table(patterns: list[str], rows: list[Row]) -> str:
    """For each pattern, the rows in whose "set; section; measurement; compared with; ratio" it is found."""
    picked = dict.fromkeys(row for pattern in patterns for row in rows if re.search(
        pattern, "; ".join([row.set_name, row.section, row.what, row.against, row.ratio])))
    return table([row.set_name, *row[2:-1]] for row in [HEADER, RULE, *picked])


def write_short_tables() -> None:
    rows = parse(APPENDIX.read_text(encoding="utf-8"))
    for page in SUMMARIES:
        page.write_text(SHORT_TABLE.sub(lambda found: f"{found[1]}{short_table(found[2].splitlines(), rows)}\n",
                                        page.read_text(encoding="utf-8")), encoding="utf-8")


def write(rows: list[Row]) -> None:
    replace_figures(APPENDIX, lambda old: merge(old, rows))
    write_short_tables()


if __name__ == "__main__":
    write_short_tables()
