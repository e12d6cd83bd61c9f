"""osm2pgrouting's import for cars. It reads only XML, and converting the file is not timed."""

import os
import subprocess
import time
from pathlib import Path

from bench.database import Database


def import_seconds(database: Database, osm_file: Path, scratch: Path) -> float:
    xml = scratch / "map.osm"
    subprocess.run(["osmium", "cat", "--no-progress", "--overwrite", osm_file, "-o", xml], check=True)
    database.run("CREATE SCHEMA peer")
    start = time.perf_counter()
    subprocess.run(["osm2pgrouting", "--file", str(xml), "--conf", "/usr/share/osm2pgrouting/mapconfig_for_cars.xml",
                    "--schema", "peer", "--dbname", os.environ["PGDATABASE"], "--username", os.environ["PGUSER"],
                    "--host", os.environ["PGHOST"], "--port", os.environ["PGPORT"], "--password", "unused"],
                   check=True, capture_output=True)
    taken = time.perf_counter() - start
    database.run("DROP SCHEMA peer CASCADE")
    return taken
