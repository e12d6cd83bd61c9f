"""Valhalla, from the folder of the npm package @valhallajs/valhallajs that the variable VALHALLA names.

It runs inside a Node process, with no server. Times are taken there, so they leave out Node's start.
"""

import json
import os
import platform
import shutil
import statistics
import subprocess
import sys
import time
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from bench import BenchmarkError

Point = tuple[float, float]  # longitude and latitude


@dataclass(frozen=True)
class Reply:
    seconds: float
    answer: Any = None  # as Valhalla gives it, unless there is an error such as "no path"
    error: str | None = None


def answered_by_both(ours: Iterable[int], replies: Sequence[Reply] | None) -> tuple[list[int], float | None]:
    """The requests that roadnet and Valhalla both answered, numbered from 1, and Valhalla's mean seconds for those.

    An error is no answer, and may take far less time than one, or far more. Without Valhalla, there are no replies.
    """
    if replies is None:
        return list(ours), None
    both = [number for number in ours if replies[number - 1].error is None]
    if 2 * len(both) < len(replies):
        errors = {reply.error for reply in replies if reply.error}
        raise BenchmarkError(f"roadnet and Valhalla both answered only {len(both)} of {len(replies)}: {errors}")
    return both, statistics.mean(replies[number - 1].seconds for number in both)


def is_installed() -> bool:
    return bool(os.environ.get("VALHALLA") and shutil.which("node"))


def _places(points: Sequence[Point]) -> list[dict[str, float]]:
    return [{"lon": lon, "lat": lat} for lon, lat in points]


def _run(*command: str | Path) -> str:
    done = subprocess.run(command, capture_output=True, text=True)
    if done.returncode != 0:
        raise BenchmarkError(f"{command[0]} failed: {(done.stderr or done.stdout)[-500:]}")
    return done.stdout


class Tiles:
    def __init__(self, osm_file: Path, folder: Path) -> None:
        self._package = Path(os.environ["VALHALLA"]).resolve()
        self._folder = folder
        self._configuration = folder / "valhalla.json"
        self._configuration.write_text(json.dumps(self._settings()))
        programs = self._package / sys.platform / ("x64" if platform.machine() == "x86_64" else "arm64")
        start = time.perf_counter()
        _run(programs / "valhalla_build_tiles", "-c", self._configuration, osm_file)
        self.build_seconds = time.perf_counter() - start

    def _settings(self) -> dict[str, Any]:
        settings: dict[str, Any] = json.loads(_run(sys.executable, self._package / "valhalla_build_config"))
        # Nothing may listen or report, and no file outside our folder is read.
        del settings["statsd"], settings["httpd"], settings["additional_data"]
        for part in settings.values():
            part.pop("service", None)
        settings["mjolnir"] = {key: value for key, value in settings["mjolnir"].items()
                               if not str(value).startswith("/")} | {"tile_dir": str(self._folder / "tiles")}
        settings["service_limits"]["auto"]["max_matrix_location_pairs"] = 1_000_000
        settings["service_limits"]["auto"]["max_locations"] = 100
        return settings

    def ask(self, action: str, requests: Sequence[dict[str, Any]]) -> list[Reply]:
        """Any action of the Actor, for cars. The first replies include the loading of tiles."""
        asked, answered = self._folder / "requests.json", self._folder / "answers.json"
        asked.write_text(json.dumps([{"costing": "auto", **request} for request in requests]))
        _run("node", Path(__file__).with_suffix(".js"), self._package, self._configuration, action, asked, answered)
        return [Reply(**reply) for reply in json.loads(answered.read_text(encoding="utf-8"))]

    def routes(self, trips: Sequence[Sequence[Point]]) -> list[Reply]:
        return self.ask("route", [{"locations": _places(stops), "directions_type": "none"} for stops in trips])

    def round_trips(self, trips: Sequence[Sequence[Point]]) -> list[Reply]:
        """Each in the order that Valhalla finds best, from its first stop and back."""
        return self.ask("optimizedRoute", [{"locations": _places([*stops, stops[0]]), "directions_type": "none"}
                                           for stops in trips])

    def matrices(self, starts: Sequence[Point], ends: Sequence[Point], repeats: int = 1) -> list[Reply]:
        return self.ask("matrix", [{"sources": _places(starts), "targets": _places(ends)}] * repeats)

    def isochrones(self, origins: Sequence[Point], minutes: Sequence[float]) -> list[Reply]:
        return self.ask("isochrone", [{"locations": _places([origin]), "polygons": True,
                                       "contours": [{"time": limit} for limit in minutes]} for origin in origins])
