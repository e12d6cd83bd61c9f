"""Runs the manual's script for the nightly reload, on files that ogr2ogr writes."""
import os
import re
import shutil
import subprocess
from pathlib import Path

import pytest

PAGE = Path(__file__).parents[2] / "docs/live-edges.md"


@pytest.mark.skipif(shutil.which("ogr2ogr") is None, reason="ogr2ogr is not installed")
def test_the_nightly_reload(db, database_name, tmp_path):
    (script,) = re.findall(r"^```sh\n(.*?)^```", PAGE.read_text(), re.MULTILINE | re.DOTALL)
    environment = {**os.environ, "PGDATABASE": database_name, "PGOPTIONS": "-c search_path=scratch,public"}

    def reload(night, *rows):
        (tmp_path / "roads.csv").write_text("source,target,cost,WKT\n"
                                            + "".join(f'{row},"LINESTRING(0 0,0.01 0)"\n' for row in rows))
        subprocess.run(["ogr2ogr", "-overwrite", "-a_srs", "EPSG:4326", "-oo", "AUTODETECT_TYPE=YES", "roads.gpkg",
                        "roads.csv"], cwd=tmp_path, check=True)
        status = subprocess.run(["sh", "-c", f"date() {{ echo {night}; }}\n{script}"], cwd=tmp_path, env=environment)
        db.run("SELECT roadnet.distance('car', 1, 2), array_agg(tablename::text ORDER BY tablename) "
               "FROM pg_tables WHERE schemaname = 'scratch' AND tablename LIKE 'ways%'")
        return status.returncode == 0, *db.cursor.fetchone()

    assert reload(1, "1,2,5") == (True, 5, ["ways_1"])
    assert reload(2, "1,2,7") == (True, 7, ["ways_2"])
    assert reload(3, "1,2,9", "2,,9") == (False, 7, ["ways_2", "ways_3"])
