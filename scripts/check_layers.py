"""Checks that includes under src/ point down the layers, and that PostgreSQL stays in the top two."""

import re
import sys
from collections.abc import Iterator
from pathlib import Path

# From the top down. Folders on one line do not know each other.
LAYERS = [
    ["api"],
    ["pg"],
    ["network"],
    ["hod", "labels", "fragments", "hiti", "layout"],
    ["hierarchy"],
    ["partition"],
    ["graph"],
    ["storage"],
    ["base"],
]
DEPTH = {folder: depth for depth, folders in enumerate(LAYERS) for folder in folders}
POSTGRES_USERS = {"api", "pg"}
INCLUDE = re.compile(r'\s*#\s*include\s*[<"]([^>"]+)[>"]')


def objection(folder: str, header: str, sources: Path, postgres_headers: Path) -> str | None:
    if ".." in Path(header).parts:
        return "name headers by their path from src/"
    if (sources / header).is_file():
        other = Path(header).parts[0]
        if other != folder and DEPTH.get(other, -1) <= DEPTH[folder]:
            return f"{other} is not below {folder}"
    elif folder not in POSTGRES_USERS and (postgres_headers / header).is_file():
        return "only src/api and src/pg may include PostgreSQL's headers"
    return None


def problems(sources: Path, postgres_headers: Path) -> Iterator[str]:
    for path in sorted([*sources.rglob("*.h"), *sources.rglob("*.cpp")]):
        folder = path.relative_to(sources).parts[0]
        if folder not in DEPTH:
            yield f"{path}: {folder} is not among the LAYERS of scripts/check_layers.py"
            continue
        for number, line in enumerate(path.read_text(encoding="utf-8").splitlines(), start=1):
            include = INCLUDE.match(line)
            if include and (reason := objection(folder, include[1], sources, postgres_headers)):
                yield f"{path}:{number}: {include[1]}: {reason}"


def main() -> None:
    if len(sys.argv) != 3 or not all(Path(argument).is_dir() for argument in sys.argv[1:]):
        sys.exit("usage: check_layers.py SOURCE_FOLDER POSTGRES_HEADER_FOLDER")
    found = list(problems(Path(sys.argv[1]), Path(sys.argv[2])))
    if found:
        sys.exit("\n".join(found))


if __name__ == "__main__":
    main()
