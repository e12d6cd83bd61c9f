"""Runs the examples of the README and of docs/, and compares the results that they show.

A `text` block right after an example is its result: the last things that it prints. `sql` and `python` examples need no
map, and may use TABLES. `psql` examples are on Porto, and the README's on Liechtenstein.
"""
import os
import re
import subprocess
import sys
from collections import namedtuple
from pathlib import Path

import pytest

from osm_files import grid

ROOT = Path(__file__).parents[2]
DATA = os.environ.get("ROADNET_DATA")
BLOCK = re.compile(r"^```(\w+)\n(.*?)^```\n(?:\n```text\n(.*?)^```\n)?", re.MULTILINE | re.DOTALL)
NEXT_EXAMPLE = "=== next example ==="

Example = namedtuple("Example", "code result")

# A small stand-in for what osm2pgrouting makes of Porto.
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


def examples(page, language):
    return [Example(code, result) for kind, code, result in BLOCK.findall(page.read_text()) if kind == language]


def pages_with(language):
    return [page for page in sorted(ROOT.glob("docs/*.md")) if examples(page, language)]


def words(printed):
    """Without the rules and footers of psql's tables."""
    return re.sub(r"^(-[-+]*|\(\d+ rows?\))$", "", printed, flags=re.MULTILINE).split()


def assert_shown(example, printed):
    shown = words(example.result)
    assert not shown or words(printed)[-len(shown):] == shown, f"{example.code}\nprints\n{printed}"


class Terminal:
    """Runs commands with one database in the place of the examples' `gis`."""

    def __init__(self, database, folder):
        self.database, self.folder = database, folder

    def run(self, command, text):
        environment = os.environ | {"PGDATABASE": self.database, "PGOPTIONS": "-c search_path=scratch,public"}
        done = subprocess.run(command, input=re.sub(r"\bgis\b", self.database, text), env=environment, cwd=self.folder,
                              text=True, capture_output=True)
        assert done.returncode == 0, done.stderr
        return done.stdout

    def check_sql(self, examples, compare=True):
        """In one connection, so that a page's variables and transactions last."""
        printed = self.run(["psql", "-Xq", "-v", "ON_ERROR_STOP=1"],
                           f"\\echo {NEXT_EXAMPLE}\n".join(example.code for example in examples))
        for example, rows in zip(examples, printed.split(NEXT_EXAMPLE), strict=True):
            if re.search(r"roadnet\.(shortest_path|distance|route|isochrone|constrained)", example.code):
                has_nothing = "(0 rows)" in rows or re.search(r"distance *\n-+\n *\n", rows)
                assert not has_nothing or example.result and compare or "verify" in example.code, example.code
            if compare:
                assert_shown(example, rows)


@pytest.mark.parametrize("page", pages_with("sql"), ids=lambda page: page.name)
def test_the_examples_give_their_results(db, servers, page, tmp_path):
    statements = examples(page, "sql")
    code = "".join(example.code for example in statements)
    if re.search(r"\bways\b|_\w+\('car'|distance\('car'|route\('car'", code) and "CREATE TABLE ways " not in code:
        db.run(TABLES)
        if not re.search(r"create_network\('car'(?!.*replace)", code):
            db.run("SELECT roadnet.create_network('car', 'ways', cost_column => 'cost_s')")
    login = db.connection.info

    def local(text):
        """The extensions are there already, and the servers of the examples become this database."""
        text = re.sub(r"CREATE EXTENSION (?!IF)", "CREATE EXTENSION IF NOT EXISTS ", text)
        text = re.sub(r"\(host '[^)]*\)", f"(host '{login.host}', port '{login.port}', dbname '{login.dbname}')", text)
        return re.sub(r"\(user '[^']*'", f"(user '{login.user}'", text)

    terminal = Terminal(login.dbname, tmp_path)
    terminal.check_sql([Example(local(code), result) for code, result in statements])
    for program in examples(page, "python"):
        if program.result:
            assert_shown(program, terminal.run([sys.executable], program.code))


@pytest.mark.skipif(not DATA, reason="ROADNET_DATA is not set")
def test_the_examples_on_porto_give_their_results(db, tmp_path):
    (tmp_path / "porto.osm.pbf").symlink_to(Path(DATA, "porto.osm.pbf").resolve())
    terminal = Terminal(db.connection.info.dbname, tmp_path)
    command = examples(ROOT / "docs/import.md", "sh")[0]
    assert_shown(command, terminal.run(["bash", "-e"], command.code).replace("scratch.", "public."))
    for page in pages_with("psql"):
        terminal.check_sql(examples(page, "psql"))


def test_the_readme_leads_from_no_database_to_a_picture(db, tmp_path):
    """Without the real map it runs on a grid of streets in the same place, where the figures differ."""
    osm_file = tmp_path / "liechtenstein-latest.osm.pbf"
    [commands] = [code for code, _ in examples(ROOT / "README.md", "sh") if "roadnet-import" in code]
    commands = re.sub(r"^(curl|psql) .*\n", "", commands, flags=re.MULTILINE)
    if DATA:
        osm_file.symlink_to(Path(DATA, "liechtenstein.osm.pbf").resolve())
    else:
        stand_in = grid(40).write(tmp_path / "grid.osm", corner=(9.49, 47.13))
        commands = commands.replace(osm_file.name, stand_in.name)
    terminal = Terminal(f"readme_{os.getpid()}", tmp_path)
    try:
        terminal.run(["bash", "-e"], commands)
        terminal.check_sql(examples(ROOT / "README.md", "sql"), compare=bool(DATA))
    finally:
        db.run(f"DROP DATABASE IF EXISTS {terminal.database} WITH (FORCE)")
    assert len(re.findall(r'<path [^>]*d="M ', (tmp_path / "route.svg").read_text())) == 3


def test_the_links_lead_somewhere():
    def anchors(page):
        return {re.sub(r"[^\w -]", "", title).lower().replace(" ", "-")
                for title in re.findall(r"^#+ (.*)", page.read_text(), re.MULTILINE)}

    broken = []
    for page in [*ROOT.glob("*.md"), *ROOT.glob("docs/*.md")]:
        for path, anchor in re.findall(r"\]\((?!https:)([\w./-]*)#?([\w-]*)\)", BLOCK.sub("", page.read_text())):
            linked = page.parent / path if path else page
            if not linked.exists() or anchor and anchor not in anchors(linked):
                broken.append(f"{page.name}: {path}#{anchor}")
    assert broken == []
