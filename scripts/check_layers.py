"""Checks that includes under src/ point down the layers, and that PostgreSQL stays in the top two."""

import re
import sys
from collections.abc import Iterator
from pathlib import Path

# From the top down. Those on one line do not know each other. A file belongs to the longest name that starts its path.
LAYERS = [
    ["api/"],
    ["pg/triggers/", "pg/gis/", "pg/link_table/"],
    ["pg/lines/"],
    ["pg/network/"],
    ["pg/remote/"],
    ["pg/catalog/", "pg/store/"],
    ["pg/runtime/"],
    ["query/", "network/", "layout/"],
    ["index/table."],
    ["index/labels/", "index/fragments/", "index/hiti/"],
    ["index/hierarchy/"],
    ["index/hod/"],
    ["index/"],
    ["turns/"],
    ["lines/"],
    ["geo/", "partition/", "profile/"],
    ["graph/"],
    ["storage/"],
    ["base/"],
]
DEPTH = {layer: depth for depth, layers in enumerate(LAYERS) for layer in layers}
POSTGRES_USERS = ("api/", "pg/")
INCLUDE = re.compile(r'\s*#\s*include\s*[<"]([^>"]+)[>"]')


def layer_of(path: str) -> str | None:
    layer = max((name for name in DEPTH if path.startswith(name)), key=len, default=None)
    # A new folder within a layer needs a place of its own.
    return layer if layer and "/" not in path[len(layer):] else None


def objection(folder: str, header: str, sources: Path, postgres_headers: Path) -> str | None:
    if ".." in Path(header).parts:
        return "name headers by their path from src/"
    if (sources / header).is_file():
        other = layer_of(header)
        if other != folder and (other is None or DEPTH[other] <= DEPTH[folder]):
            return f"{other} is not below {folder}"
    elif not folder.startswith(POSTGRES_USERS) and (postgres_headers / header).is_file():
        return "only src/api and src/pg may include PostgreSQL's headers"
    return None


def problems(sources: Path, postgres_headers: Path) -> Iterator[str]:
    for path in sorted([*sources.rglob("*.h"), *sources.rglob("*.cpp")]):
        folder = layer_of(path.relative_to(sources).as_posix())
        if folder is None:
            yield f"{path}: its folder is not among the LAYERS of scripts/check_layers.py"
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
