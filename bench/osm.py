"""OpenStreetMap files: importing one, and making a larger one."""

import os
import re
import subprocess
import sys
import tempfile
from dataclasses import dataclass
from itertools import product
from pathlib import Path

from bench import ROOT, BenchmarkError
from bench.database import Database

TOWN_STREETS = 20


@dataclass(frozen=True)
class Import:
    seconds: float
    peak_bytes: int  # of the importer, without the server


def file_of_set(name: str, folder: Path | None) -> Path | None:
    """The set NAME_car is imported from NAME.osm.pbf. The folder's script `country` makes the file of a country."""
    if folder is None or not name.endswith("_car"):
        return None
    path = folder.resolve() / f"{name.removesuffix('_car')}.osm.pbf"
    if path.is_file():
        return path
    if side := re.fullmatch(r"country_([1-9][0-9]?)_car", name):
        return _make_country(folder, int(side[1]))
    return None


def country_file(side: int, folder: Path | None, scratch: Path) -> Path:
    """Of side × side cities. Without the folder, they are small grids."""
    return _make_country(folder, side) if folder else _write_grid_country(side, scratch / "country.opl")


def _write_grid_country(side: int, path: Path) -> Path:
    """Every tenth street is a main road, and only those go on to the next town."""
    width = side * TOWN_STREETS
    with path.open("w") as file:
        file.writelines(f"n{1 + node} x{node % width / 500} y{node // width / 500}\n" for node in range(width**2))
        way = 0
        for along, across in (1, width), (width, 1):
            for street, start in product(range(width), range(0, width, TOWN_STREETS)):
                is_main = street % 10 == 5
                steps = range(start, min(start + TOWN_STREETS + is_main, width))
                nodes = ",".join(f"n{1 + street * across + step * along}" for step in steps)
                file.write(f"w{(way := way + 1)} Thighway={'primary' if is_main else 'residential'} N{nodes}\n")
    return path


def _make_country(folder: Path, side: int) -> Path:
    path = ROOT / "build" / "bench" / f"country_{side}.osm.pbf"
    if not path.is_file():
        unfinished = path.with_name(f"unfinished_{path.name}")
        unfinished.unlink(missing_ok=True)
        subprocess.run([folder.resolve() / "country", str(side), unfinished], stdout=sys.stderr, check=True)
        unfinished.rename(path)
    return path


def import_for_cars(path: Path, name: str, *settings: str) -> Import:
    """Each setting is NAME=VALUE."""
    # A child of this process would inherit its peak memory, so GNU time stands between.
    with tempfile.NamedTemporaryFile("r") as usage:
        command = ["time", "-f", "%e %M", "-o", usage.name, "roadnet-import", str(path), "--name", name, "--quiet"]
        options = " ".join(f"-c {setting}" for setting in settings)
        if subprocess.run(command, env=os.environ | {"PGOPTIONS": options}).returncode != 0:
            raise BenchmarkError(f"roadnet-import could not import {path}")
        seconds, kilobytes = usage.read().split()
    return Import(float(seconds), 1024 * int(kilobytes))


def drop_map(database: Database, name: str) -> None:
    database.run(f"SELECT roadnet.drop_network('{name}_car', if_exists => true); "
                 f"DROP TABLE {name}_edges, {name}_car_turns")


def count_nodes(path: Path) -> int:
    return int(subprocess.check_output(["osmium", "fileinfo", "--no-progress", "-e", "-g", "data.count.nodes", path]))


def _shifted(line: str, copy: int) -> str:
    """An object in the OPL format, with ids of its own and `copy` degrees further east."""
    def renumbered(text: str) -> str:
        return re.sub(r"(^|,)([nwr])(\d+)", lambda found: f"{found[1]}{found[2]}{int(found[3]) + copy * 10**11}", text)

    own_id, *fields = line.split()
    for index, field in enumerate(fields):
        if field[0] in "NM":
            fields[index] = field[0] + renumbered(field[1:])
        elif field[0] == "x":
            fields[index] = f"x{float(field[1:]) + copy:.7f}"
    return " ".join([renumbered(own_id), *fields]) + "\n"


def write_copies(source: Path, copies: int, target: Path) -> None:
    lines = subprocess.check_output(["osmium", "cat", "-f", "opl,add_metadata=false", source], text=True).splitlines()
    text = target.with_suffix(".opl")
    with text.open("w") as file:
        for kind in "nwr":
            for copy in range(copies):
                file.writelines(_shifted(line, copy) for line in lines if line[0] == kind)
    subprocess.run(["osmium", "cat", "--no-progress", text, "-o", target], check=True)
    text.unlink()
