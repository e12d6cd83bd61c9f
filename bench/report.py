"""The Markdown table of figures, and its place in the documentation."""

import os
import platform
import re
from collections.abc import Callable
from pathlib import Path

from bench import BenchmarkError
from bench.database import Database
from bench.figures import Figure

Row = list[str]

HEADER = ["set", "measurement", "roadnet", "compared with", "its figure", "ratio", "target", "result"]
RULE = ["---", "---", "---:", "---", "---:", "---:", "---", "---"]
BEGIN = "<!-- figures: begin -->"
END = "<!-- figures: end -->"


def row(set_name: str, figure: Figure) -> Row:
    reference = "" if figure.reference is None else figure.unit(figure.reference)
    return [set_name, figure.what, figure.unit(figure.measured), figure.against, reference, figure.ratio(),
            figure.goal(), figure.verdict()]


def describe_machine(database: Database) -> str:
    model = re.search(r"^model name\s*: (.*)$", Path("/proc/cpuinfo").read_text(), re.MULTILINE)
    memory = os.sysconf("SC_PHYS_PAGES") * os.sysconf("SC_PAGE_SIZE") / 2**30
    versions = database.value(
        "SELECT concat('PostgreSQL ', split_part(current_setting('server_version'), ' ', 1), ', ', "
        "string_agg(extname || ' ' || extversion, ', ' ORDER BY extname)) "
        "FROM pg_extension WHERE extname NOT IN ('plpgsql', 'postgres_fdw')")
    return (f"{model[1] if model else platform.machine()}, {len(os.sched_getaffinity(0))} cores, "
            f"{memory:.0f} GB of memory; {versions}.")


def table(rows: list[Row]) -> str:
    return "\n".join(f"| {' | '.join(cells)} |" for cells in rows)


def render(machine: str, rows: list[Row]) -> str:
    return f"{machine}\n\n{table([HEADER, RULE, *rows])}"


def replace_figures(page: Path, rewrite: Callable[[str], str]) -> None:
    before, _, rest = page.read_text(encoding="utf-8").partition(BEGIN)
    old, found, after = rest.partition(END)
    if not found:
        raise BenchmarkError(f"{page} lacks the markers {BEGIN} and {END}")
    page.write_text(f"{before}{BEGIN}\n{rewrite(old)}\n{END}{after}", encoding="utf-8")


def merge(old: str, machine: str, rows: list[Row]) -> str:
    """Replaces the rows that were measured again, and keeps the others if they are from the same machine."""
    old_rows = [[cell.strip() for cell in line.split("|")[1:-1]]
                for line in old.splitlines() if line.startswith("|")][2:] if machine in old else []
    merged = list({(cells[0], cells[1]): cells for cells in old_rows + rows}.values())
    sets = list(dict.fromkeys(cells[0] for cells in merged))
    merged.sort(key=lambda cells: sets.index(cells[0]))
    return render(machine, merged)
