"""Runs the SQL examples of the README and of each page of docs/, on a small stand-in for an import of Porto."""
import os
import re
import subprocess
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[2]
EXAMPLE = re.compile(r"^```sql\n(.*?)^```", re.MULTILINE | re.DOTALL)
PAGES = [page for page in [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))] if EXAMPLE.search(page.read_text())]

TABLES = """
    CREATE FUNCTION place(vertex bigint) RETURNS geometry
    RETURN ST_Point(-8.69 + vertex % 71 * 0.0013, 41.14 + vertex / 71 * 0.0008, 4326);
    CREATE TABLE ways AS
    SELECT id AS gid, source, target, cost, reverse_cost, cost AS cost_s, reverse_cost AS reverse_cost_s,
      100.0 AS length_m, 50.0 AS maxspeed_forward, CASE id WHEN 90 THEN 'Ponte Luiz I' END AS name,
      ST_MakeLine(place(source), place(target)) AS the_geom
    FROM test.grid(71);
    ALTER TABLE ways ADD PRIMARY KEY (gid);
    CREATE INDEX ON ways USING gist (the_geom);
    CREATE TABLE roads AS SELECT 50 AS maxspeed, the_geom AS geom FROM ways LIMIT 500;
    CREATE TABLE orders AS SELECT id, 17 AS depot, id * 400 AS customer FROM generate_series(1, 9) AS id"""


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_the_examples_run(db, servers, page):
    examples = "".join(EXAMPLE.findall(page.read_text()))
    db.run(TABLES)
    if not re.search(r"create_network\('car'(?!.*replace)", examples):
        db.run("SELECT roadnet.create_network('car', 'ways', cost_column => 'cost_s')")
    # The extensions are there already, and the servers of the examples become this database.
    login = db.connection.info
    examples = examples.replace("CREATE EXTENSION", "CREATE EXTENSION IF NOT EXISTS")
    here = f"(host '{login.host}', port '{login.port}', dbname '{login.dbname}')"
    examples = re.sub(r"\(host '[^)]*\)", here, examples)
    examples = re.sub(r"\(user '[^']*'", f"(user '{login.user}'", examples)
    for statement in re.split(r";(?:\s*--.*)?\n", examples)[:-1]:
        db.run(statement)
        if re.search(r"roadnet\.(shortest_path|distance|route|isochrone|constrained)", statement):
            rows = db.cursor.fetchall()
            assert rows and None not in rows[0], statement


ON_PORTO = re.compile(r"^```psql\n(.*?)^```\n\n```text\n(.*?)^```", re.MULTILINE | re.DOTALL)


@pytest.mark.skipif(not os.environ.get("ROADNET_DATA"), reason="ROADNET_DATA is not set")
def test_the_examples_on_porto_give_their_results(db):
    examples = ON_PORTO.findall((ROOT / "docs/conditions.md").read_text())
    environment = os.environ | {"PGDATABASE": db.connection.info.dbname, "PGOPTIONS": "-c search_path=scratch,public"}
    subprocess.run(["roadnet-import", Path(os.environ["ROADNET_DATA"], "porto.osm.pbf"), "--quiet"],
                   env=environment, check=True)
    printed = subprocess.run(["psql", "-Xq", "-P", "footer=off"], input="".join(sql for sql, _ in examples),
                             env=environment, text=True, capture_output=True, check=True).stdout
    assert examples and printed.split() == "".join(result for _, result in examples).split()
