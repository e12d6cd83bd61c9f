"""What a large map needs, on small ones: a build within its memory, and few pages for a route."""
import random
import re
from contextlib import closing
from pathlib import Path

import pytest

from bench.sections.memory import family_private_bytes, sampled
from database import Database
from osm_files import OsmMap, run_import

SIDE = 200
# What a connection takes for any build: catalogs, plans, buffers for files, and what its children copy.
CONSTANT_BYTES = 12 << 20


@pytest.mark.skipif(not Path("/proc/self/smaps_rollup").exists(), reason="needs /proc")
@pytest.mark.parametrize("turns", [", u_turn_cost => 5", ""])
def test_the_memory_that_a_warning_names_is_enough(db, database_name, turns):
    db.run(f"CREATE TABLE roads AS SELECT * FROM test.grid({SIDE}) WHERE hashint8(id) % 4 <> 0;"
           "ALTER TABLE roads ADD PRIMARY KEY (id); ANALYZE roads")
    create = f"SELECT roadnet.create_network('roads', 'roads'{turns})"
    db.run("SET roadnet.build_memory = '1MB'")
    with closing(Database(database_name)) as builder:
        # The warning comes before anything is stored.
        db.run("BEGIN; SET LOCAL temp_file_limit = 0; SET LOCAL maintenance_work_mem = '1MB'")
        with pytest.raises(Exception, match="temp_file_limit"):
            db.run(create)
        db.run("ROLLBACK")
        [megabytes] = re.findall(r"build_memory = '(\d+)MB'", "".join(db.connection.notices))

        builder.run(f"SET search_path = scratch, public; SET roadnet.build_memory = '{megabytes}MB'")
        pid = builder.connection.get_backend_pid()
        for work in [create, "UPDATE roads SET cost = cost + id % 3", "SELECT roadnet.verify('roads')",
                     "SELECT roadnet.create_variant('thin', 'roads', 'id % 9 <> 0')"]:
            samples, _ = sampled(lambda: builder.run(work), lambda: family_private_bytes(pid), 0.02)
            assert max(samples) - samples[0] <= (int(megabytes) << 20) + CONSTANT_BYTES, work
    assert db.value("SELECT bool_and(is_current AND options ->> 'ordering' = 'separator') FROM roadnet.indexes")
    ends = "ARRAY(SELECT source FROM roads ORDER BY hashint8(id) LIMIT 6)"
    found, expected = (db.value(f"SELECT roadnet.distance_array('thin', {ends}, {ends}, %s)", method)
                       for method in ("hierarchy", "dijkstra"))
    assert found == expected


@pytest.fixture
def scattered(db, tmp_path):
    """As in OpenStreetMap, the ids of its ways say nothing of where they lie."""
    blocks = [[100 * x + y, 100 * x + y + step] for x in range(60) for y in range(1, 60) for step in (1, 100)]
    random.Random(1).shuffle(blocks)
    streets = OsmMap()
    for number, nodes in enumerate(blocks):
        streets.way(number + 1, nodes)
    run_import(db, streets.write(tmp_path / "m.osm"))


def test_near_roads_share_pages(db, scattered):
    [[rows, pages]] = db.rows("SELECT count(*) AS rows, count(DISTINCT (ctid::text::point)[0]) FROM m_edges "
                              "WHERE geom && ST_MakeEnvelope(0.02, 0.02, 0.035, 0.035, 4326)")
    assert pages < rows / 8


def test_lines_are_right_wherever_their_rows_have_moved(db, scattered):
    for write in ["UPDATE m_edges SET geom = ST_Segmentize(geom, 0.0004) WHERE id % 3 = 0",
                  "UPDATE m_edges SET name = 'new' WHERE id % 5 = 0", "DELETE FROM m_edges WHERE id % 11 = 0",
                  "VACUUM m_edges", "UPDATE m_edges SET id = id - 1 WHERE id % 11 = 1 AND id > 1"]:
        db.run(write)
        [[whole, same]] = db.rows("""
            SELECT count(*) AS whole,
              count(*) FILTER (WHERE ST_NPoints(a.geom) = ST_NPoints(e.geom) AND a.geom ~= e.geom)
            FROM roadnet.service_area('m_car', ST_Point(0.03, 0.03, 4326), 1e6) a JOIN m_edges e ON e.id = a.edge
            WHERE ST_Length(a.geom) > 0.000999""")
        assert whole == same > 5000, write
