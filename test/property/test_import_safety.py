"""roadnet-import with damaged files, interruptions, little privilege, and readers at work."""
import bz2
import gzip
import re
import shutil
import signal
import time
from contextlib import closing

import pytest

from database import Database
from osm_files import OsmMap, grid, run_import, run_tool, start_import

STATE = """SELECT round(roadnet.distance('m_car', 101, 909) * 1e6) / 1e6 AS distance,
    (SELECT sum(car_cost) FROM scratch.m_edges),
    (SELECT round(cost * 1e6)
     FROM roadnet.route('m_car', ST_Point(0.001, 0.001, 4326), ST_Point(0.009, 0.009, 4326)))"""


@pytest.fixture
def old_state(db, tmp_path):
    run_import(db, grid(9).write(tmp_path / "old.osm"))
    return db.rows(STATE)


@pytest.fixture
def new_map(tmp_path):
    return grid(40, "highway=primary").node(505, "barrier=bollard").write(tmp_path / "new.osm")


@pytest.fixture
def other(database_name):
    with closing(Database(database_name)) as database:
        yield database


def packed(path, form):
    target = path.with_suffix(f".osm.{form}")
    if form == "pbf":
        run_tool("osmium", "cat", path, "-o", target)
    else:
        target.write_bytes({"gz": gzip.compress, "bz2": bz2.compress, "xml": bytes}[form](path.read_bytes()))
    return target


@pytest.mark.parametrize("form", ["xml", "gz", "bz2", "pbf"])
def test_whole_and_damaged_files(db, old_state, new_map, form):
    path = packed(new_map, form)
    whole = path.read_bytes()
    middle = len(whole) // 2
    for damaged in [whole[:middle], whole[:-3], whole[:middle] + bytes(20) + whole[middle + 20:]]:
        path.write_bytes(damaged)
        assert "damaged or truncated" in run_import(db, path, "--replace", status=1)
        assert db.rows(STATE) == old_state
    path.write_bytes(whole)
    assert "from 80 ways" in run_import(db, path, "--replace")


def test_a_disk_that_is_too_small(db, tmp_path):
    free = db.value("SELECT roadnet_data.free_space()")
    assert free == pytest.approx(shutil.disk_usage(db.value("SHOW data_directory")).free, rel=0.1)
    db.run("ALTER FUNCTION roadnet_data.free_space RENAME TO real_free_space;"
           "CREATE FUNCTION roadnet_data.free_space() RETURNS bigint RETURN 20000")
    try:
        assert "disk is too small" in run_import(db, grid(9).write(tmp_path / "m.osm"), status=1)
        assert "24 edges" in run_import(db, grid(4).write(tmp_path / "m.osm"))
    finally:
        db.run("DROP FUNCTION roadnet_data.free_space;"
               "ALTER FUNCTION roadnet_data.real_free_space RENAME TO free_space")


def test_refusals(db, old_state, new_map, tmp_path):
    (tmp_path / "empty.osm").touch()
    (tmp_path / "roads.csv").write_text("id,source,target")
    (tmp_path / "ride.gpx").write_text("<gpx></gpx>")
    db.run("CREATE TABLE mine_edges AS SELECT 1 AS id")
    for message, *arguments in [
            ("--replace", new_map), ("cannot open", tmp_path / "missing.osm"), ("is empty", tmp_path / "empty.osm"),
            ("not an OpenStreetMap file", tmp_path / "roads.csv"), ("not a plain file", tmp_path),
            ("not an OpenStreetMap file", tmp_path / "ride.gpx", "--replace"),
            ("no roads", OsmMap().way(1, [1, 2], "highway=steps").write(tmp_path / "steps.osm"), "--replace"),
            ("Use car, bike or foot", new_map, "--profile", "boat"), ("no option --colour", new_map, "--colour"),
            ("not made by roadnet-import", new_map, "--name", "mine", "--replace"),
            ("cannot name a map", new_map, "--name", "x" * 60), ("does not exist", new_map, "--schema", "nowhere")]:
        assert message in run_import(db, *arguments, status=1)
    assert db.rows(STATE) == old_state


def test_an_ordinary_role_and_an_awkward_name(db, new_map):
    role = f"{db.connection.info.dbname}_importer"
    db.run(f"CREATE ROLE {role} LOGIN; GRANT ALL ON SCHEMA scratch TO {role}")
    try:
        for options in [[], ["--replace"]]:
            run_import(db, new_map, "-U", role, "--name", "O'Porto \"2\"", *options)
        assert db.value("SELECT roadnet.distance(%s, 101, 909)", "O'Porto \"2\"_car") > 0
    finally:
        db.run(f"DROP OWNED BY {role} CASCADE; DROP ROLE {role}")


def start_and_hold(db, holder, path):
    """Returns an import that has written its edges and built the bike network, and waits in the walkers'."""
    db.run("""CREATE FUNCTION hold() RETURNS event_trigger LANGUAGE plpgsql AS $$ BEGIN
                IF to_regclass('roadnet_data.m_foot_edges') IS NOT NULL THEN PERFORM pg_advisory_xact_lock(1); END IF;
              END $$;
              CREATE EVENT TRIGGER hold ON ddl_command_end EXECUTE FUNCTION hold()""")
    holder.run("SELECT pg_advisory_lock(1)")
    process = start_import(db, path, "--replace", "--profile", "bike,foot")
    while not (waiting := db.rows("SELECT pid FROM pg_stat_activity WHERE wait_event = 'advisory' "
                                  "AND datname = current_database()")):
        assert process.poll() is None, process.communicate()
        time.sleep(0.01)
    return process, waiting[0].pid


@pytest.mark.parametrize("lose_connection", [False, True])
def test_an_import_that_is_stopped(db, other, old_state, new_map, lose_connection):
    process, backend = start_and_hold(db, other, new_map)
    if lose_connection:
        db.run("SELECT pg_terminate_backend(%s)", backend)
    else:
        process.send_signal(signal.SIGINT)
    _, messages = process.communicate(timeout=60)
    assert process.returncode == (1 if lose_connection else 130)
    assert ("connection to the server was lost" if lose_connection else "interrupted") in messages
    db.run("UPDATE m_edges SET car_cost = car_cost WHERE false")  # waits until the server has rolled back
    assert db.rows(STATE) == old_state
    assert db.rows("SELECT name, is_current FROM roadnet.networks") == [("m_car", True)]


def test_replacing_under_readers(db, other, old_state, new_map):
    db.run("CREATE VIEW names AS SELECT name FROM m_edges; SELECT roadnet.build_labels('m_car')")
    db.run("SELECT roadnet.create_network('metres', 'm_edges', cost_column => 'length_m')")
    db.run("SET lock_timeout = 1000")
    # This transaction keeps its locks throughout, so the import would never end if it needed a stronger one.
    other.run("BEGIN ISOLATION LEVEL REPEATABLE READ")
    assert other.rows(STATE) == old_state
    process, _ = start_and_hold(db, other, new_map)
    assert db.rows(STATE) == old_state
    other.run("SELECT pg_advisory_unlock(1)")
    seen = []
    while process.poll() is None:
        seen.append(db.rows(STATE))
    assert process.returncode == 0, process.communicate()
    new_state = db.rows(STATE)
    assert new_state != old_state and all(state in (old_state, new_state) for state in seen)
    assert other.rows(STATE) == old_state
    other.run("COMMIT")

    assert db.value("SELECT count(*) FROM roadnet.networks WHERE is_current") == 4
    assert db.value("SELECT count(*) FROM roadnet.networks, roadnet.verify(name)") == 0
    assert db.value("SELECT roadnet.distance('m_car', 101, 909, 'labels')") == pytest.approx(new_state[0].distance)
    db.run("UPDATE m_edges SET length_m = 1")
    assert db.value("SELECT roadnet.distance('metres', 101, 4040)") == 78


def test_a_newer_map_brings_walkers_their_first_rule(db, other, tmp_path):
    street = OsmMap().way(1, [101, 201, 301])
    run_import(db, street.write(tmp_path / "m.osm"), "--profile", "foot")
    other.run("BEGIN; SELECT roadnet.distance('m_foot', 101, 301)")
    run_import(db, street.node(201, "barrier=wall").write(tmp_path / "m.osm"), "--replace")
    assert other.value("SELECT roadnet.distance('m_foot', 101, 301)") is None
    assert db.rows("SELECT name FROM roadnet.networks") == [("m_foot",)]


def test_too_little_memory_for_the_fast_order(db, new_map):
    def ordering():
        return db.value("SELECT options ->> 'ordering' FROM roadnet.indexes WHERE network = 'm_car'")

    for options in [[], ["--replace"]]:
        process = start_import(db, new_map, *options,
                               settings="-c roadnet.build_memory=64kB -c client_min_messages=error")
        summary, messages = process.communicate(timeout=300)
        assert process.returncode == 0 and ordering() == "hod"
        assert re.search("warning: .*m_car.*build_memory.*\\ndetail: .*\\nhint: ", messages)
        assert "hod order, for want of memory" in summary and "does not follow writes" in summary
    db.run(re.search("SET roadnet.build_memory.*", summary)[0])
    assert ordering() == "separator"
    assert "hod" not in run_import(db, new_map, "--replace")

    db.run("SELECT roadnet.build_hierarchy('m_car', 'hod')")
    summary = run_import(db, new_map, "--replace")
    assert "hod order" in summary and "memory" not in summary
    db.run(re.search("SELECT roadnet.build_hierarchy.*", summary)[0])
    assert ordering() == "separator"
