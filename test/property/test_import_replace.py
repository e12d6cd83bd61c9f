"""roadnet-import --replace among its user's keys, triggers, views, publications, roles and changed columns."""
import re
import time
from contextlib import closing

import pytest

from database import Database
from osm_files import OsmMap, grid, run_import, start_import

ROWS = "SELECT (to_jsonb(e) - 'id')::text FROM {}_edges e ORDER BY 1"
RULES = """SELECT array(SELECT (osm_id, source, target)::text FROM unnest(path) WITH ORDINALITY step (id, n)
                        JOIN {0}_edges USING (id) ORDER BY n), cost, reason FROM {0}_car_turns ORDER BY 1"""


def older():
    return grid(4).node(202, "barrier=bollard").way(300, [404, 405]).way(301, [101, 1])


def newer():
    """Way 301 has gone, 300 is faster, and 0 and 302 are new. The bollard has moved."""
    return grid(4).node(303, "barrier=bollard").way(0, [104, 4]).way(300, [404, 405], "highway=primary").way(
        302, [401, 501], "highway=residential name=Longer")


@pytest.fixture
def replace(db, tmp_path):
    """Imports the older map, and gives the way to replace it."""
    run_import(db, older().write(tmp_path / "m.osm"))

    def run(*options, streets=None, status=0, **how):
        before = db.rows("TABLE m_edges ORDER BY id")
        path = (streets or newer()).write(tmp_path / "m.osm", **how)
        text = run_import(db, path, "--replace", *options, status=status)
        assert status == 0 or db.rows("TABLE m_edges ORDER BY id") == before
        assert db.value("SELECT count(*) FROM roadnet.networks, roadnet.verify(name)") == 0
        assert db.value("SELECT bool_and(is_current) FROM roadnet.networks")
        return text
    return run


@pytest.fixture
def roles(db):
    names = [f"{db.connection.info.dbname}_{name}" for name in ("owner", "guest")]
    for name in names:
        db.run(f"CREATE ROLE {name} LOGIN; GRANT ALL ON SCHEMA scratch TO {name}")
    yield names
    db.run("RESET ROLE")
    for name in names:
        db.run(f"DROP OWNED BY {name} CASCADE; DROP ROLE {name}")


@pytest.fixture
def owner(db, replace, roles):
    db.run(f"ALTER TABLE m_car_turns OWNER TO {roles[0]}; ALTER TABLE m_edges OWNER TO {roles[0]}")
    return roles[0]


def ids(db):
    return {tuple(row[1:]): row.id for row in db.rows("SELECT id, osm_id, source, target FROM m_edges")}


def add_trigger(db, when, body):
    db.run(f"CREATE FUNCTION mine() RETURNS trigger LANGUAGE plpgsql AS $$ BEGIN {body}; END $$;"
           f"CREATE TRIGGER mine {when} ON m_edges FOR EACH ROW EXECUTE FUNCTION mine()")


def test_the_result_is_that_of_a_first_import(db, replace, tmp_path):
    db.run("UPDATE m_edges SET car_cost = -1 WHERE id = 1; INSERT INTO m_car_turns VALUES ('{1, 2}', 5);"
           "INSERT INTO m_edges (id, source, target, car_cost) VALUES (-1, 101, 404, 1)")
    summary = replace()
    assert "2 edges added, 2 changed, 2 removed" in summary and summary.count("now removed: 1") == 2
    run_import(db, tmp_path / "m.osm", "--name", "fresh")
    for query in [ROWS, RULES]:
        assert db.rows(query.format("m")) == db.rows(query.format("fresh"))
    assert "0 edges added, 0 changed, 0 removed" in replace()


def test_an_id_stays_with_its_road_and_is_never_used_again(db, replace):
    db.run("ALTER TABLE m_edges ADD note text DEFAULT 'none'; UPDATE m_edges SET note = id")
    first, roads, last = ids(db), {}, {}
    for streets in [older(), newer(), grid(4), grid(4).way(9, [101, 100]), grid(4), older()]:
        replace(streets=streets)
        now = ids(db)
        assert all(roads.setdefault(number, road) == road for road, number in now.items())
        assert all(now.get(road, number) == number for road, number in last.items())
        last = now
    assert db.value("SELECT count(*) FROM m_edges WHERE note = id::text") == len(first) - 2


def test_edges_of_one_way_between_the_same_nodes(db, replace):
    loops = "SELECT round(ST_X(ST_PointN(geom, 2)) * 1000), id FROM m_edges WHERE osm_id = 400 ORDER BY 1"
    replace(streets=older().way(400, [405, 306, 307, 405, 506, 507, 405]))
    _, east = db.rows(loops)
    replace(streets=older().way(400, [405, 506, 507, 405]))
    assert db.rows(loops) == [east]


def test_a_sequence_of_the_users_stays_ahead(db, replace):
    db.run("ALTER TABLE m_edges ALTER id ADD GENERATED ALWAYS AS IDENTITY (START 1000)")
    replace()
    assert db.value("INSERT INTO m_edges (source, target) VALUES (1, 2) RETURNING id") == 1003


@pytest.mark.parametrize("action", ["ON DELETE CASCADE", "ON DELETE SET NULL", "", "DEFERRABLE INITIALLY DEFERRED"])
def test_foreign_keys(db, replace, action):
    db.run(f"CREATE TABLE works (edge bigint REFERENCES m_edges {action}, way bigint);"
           "INSERT INTO works SELECT id, osm_id FROM m_edges")
    before = db.rows("TABLE works")
    assert re.search("rows of works refer.*\n.*has 1 such", replace(status=1))
    assert db.rows("TABLE works") == before
    if "DELETE" in action:
        replace("--cascade")
    else:
        assert "violates foreign key" in replace("--cascade", status=1)
        db.run("DELETE FROM works WHERE way = 301")
        replace()
    assert db.value("SELECT count(*) FROM works JOIN m_edges ON id = edge AND osm_id = way") == len(before) - 1


def test_a_deferred_key_when_nothing_refers_to_what_goes(db, replace):
    db.run("CREATE TABLE works (edge bigint REFERENCES m_edges DEFERRABLE INITIALLY DEFERRED);"
           "CREATE TABLE classes (name text PRIMARY KEY); INSERT INTO classes VALUES ('residential'), ('primary');"
           "ALTER TABLE m_edges ADD FOREIGN KEY (highway) REFERENCES classes DEFERRABLE INITIALLY DEFERRED")
    assert "1 removed" in replace()


def test_keys_to_other_columns_and_to_rules(db, replace):
    db.run("CREATE UNIQUE INDEX ON m_edges (id, highway);"
           "CREATE TABLE surveys AS SELECT id, highway FROM m_edges WHERE osm_id = 300;"
           "ALTER TABLE surveys ADD FOREIGN KEY (id, highway) REFERENCES m_edges (id, highway) ON UPDATE SET NULL")
    assert "rows of surveys" in replace(status=1)
    db.run('DROP TABLE surveys; ALTER TABLE m_car_turns ADD "No" serial UNIQUE;'
           'CREATE TABLE signs (rule int REFERENCES m_car_turns ("No") ON DELETE CASCADE);'
           'INSERT INTO signs VALUES (1)')
    assert "rows of signs" in replace(status=1)
    replace(streets=older().way(302, [401, 501]))
    assert db.rows("TABLE signs") == [(1,)]


@pytest.mark.parametrize("hiding", ["", "GRANT SELECT ON works TO PUBLIC; ALTER TABLE works ENABLE ROW LEVEL SECURITY"])
def test_a_key_from_rows_that_the_importer_cannot_see(db, replace, owner, hiding):
    db.run("CREATE TABLE works (edge bigint REFERENCES m_edges ON DELETE CASCADE);"
           f"INSERT INTO works SELECT id FROM m_edges; {hiding}")
    assert "cannot read in full" in replace("-U", owner, status=1)
    replace("-U", owner, streets=older().way(302, [401, 501]))


def test_a_table_that_inherits(db, replace):
    db.run("CREATE TABLE planned () INHERITS (m_edges); INSERT INTO planned (id, source, target) VALUES (-1, 101, 404)")
    assert "rows of planned would be replaced" in replace(status=1)


def test_triggers_see_only_the_differences(db, replace):
    db.run("CREATE TABLE log (what text, way bigint)")
    add_trigger(db, "AFTER INSERT OR UPDATE OR DELETE",
                "INSERT INTO log VALUES (TG_OP, coalesce(NEW.osm_id, OLD.osm_id)); RETURN NULL")
    replace()
    assert db.rows("TABLE log ORDER BY 2") == [("INSERT", 0), ("UPDATE", 300), ("DELETE", 301), ("INSERT", 302)]


@pytest.mark.parametrize("event, body", [
    ("INSERT", "RETURN NULL"), ("UPDATE", "RETURN NULL"), ("DELETE", "RETURN NULL"),
    ("INSERT", "NEW.id = NEW.id + 1000; RETURN NEW")])
def test_a_trigger_that_would_leave_a_mix_of_maps(db, replace, event, body):
    add_trigger(db, f"BEFORE {event}", body)
    assert "from taking the new rows" in replace(status=1)


def test_a_trigger_that_deletes_elsewhere(db, replace):
    db.run("CREATE TABLE works AS SELECT id FROM m_edges WHERE osm_id > 200")
    add_trigger(db, "AFTER DELETE", "DELETE FROM works WHERE id = OLD.id; RETURN NULL")
    assert "would delete 1 rows of works" in replace(status=1)
    replace("--cascade")
    assert db.value("SELECT count(*) FROM works") == 1


@pytest.mark.parametrize("deed, counts, message", [
    ("TRUNCATE works", "on", "would empty or alter works"),
    ("UPDATE works SET id = NULL WHERE id = OLD.id", "on", "would change 1 rows of works"),
    ("DELETE FROM works", "off", "track_counts off")])
def test_other_ways_for_a_trigger_to_lose_rows(db, replace, deed, counts, message):
    db.run("CREATE TABLE works AS SELECT id FROM m_edges WHERE osm_id > 200")
    add_trigger(db, "AFTER DELETE", f"{deed}; RETURN NULL")
    db.run(f"ALTER DATABASE {db.connection.info.dbname} SET track_counts = {counts}")
    try:
        assert message in replace(status=1)
    finally:
        db.run(f"ALTER DATABASE {db.connection.info.dbname} RESET track_counts")
    assert db.value("SELECT count(id) FROM works") == 2


def test_an_id_that_its_column_would_round(db, replace):
    db.run("ALTER TABLE m_edges ALTER osm_id TYPE real")
    assert "too long for the column osm_id" in replace(streets=newer().way(2**24 + 1, [501, 502]), status=1)


@pytest.mark.parametrize("column, kind, value", [
    ("length_m", "bigint", "111"), ("length_m", "numeric(6, 1)", "111.3"), ("osm_id", "float8", "302"),
    ("osm_id", "text", "302"), ("toll", "int", "0"), ("highway", "class", "residential"),
    ("name", "varchar(6)", "Longer"), ("tags", "json", '{"name": "Longer", "highway": "residential"}')])
def test_columns_of_another_type(db, replace, column, kind, value):
    db.run("CREATE TYPE class AS ENUM ('residential', 'primary');"
           f"ALTER TABLE m_edges ALTER {column} TYPE {kind} USING {column}::{kind}")
    assert "2 edges added, 1 changed, 1 removed" in replace()
    assert db.value(f"SELECT {column}::text FROM m_edges WHERE target = 501") == value


@pytest.mark.parametrize("change, cause", [
    ("ALTER name TYPE varchar(3)", "too long"), ("ALTER name TYPE short", "too long"),
    ('ALTER highway TYPE "char"', "too long for the column highway"),
    ("RENAME length_m TO metres", "no column length_m"), ("DROP tags", "no column tags")])
def test_columns_that_cannot_take_the_map(db, replace, change, cause):
    db.run(f"CREATE DOMAIN short AS varchar(3); ALTER TABLE m_edges {change}")
    assert cause in replace(status=1)


@pytest.mark.parametrize("table, column, change", [
    ("m_edges", "name", "RENAME name TO osm_name; ALTER TABLE m_edges ADD name text DEFAULT 'mine'"),
    ("m_edges", "name", "RENAME name TO swapped; ALTER TABLE m_edges RENAME highway TO name;"
                        "ALTER TABLE m_edges RENAME swapped TO highway"),
    ("m_edges", "name", "DROP name, ADD name text DEFAULT 'mine'"),
    ("m_car_turns", "reason", "RENAME reason TO cause; ALTER TABLE m_car_turns ADD reason text DEFAULT 'mine'")])
def test_a_name_that_is_used_again(db, replace, table, column, change):
    db.run(f"ALTER TABLE {table} {change}")
    before = db.rows(f"SELECT {column} FROM {table} ORDER BY 1")
    assert f"column {column} of scratch.{table} may be one of your own" in replace(status=1)
    assert db.rows(f"SELECT {column} FROM {table} ORDER BY 1") == before
    assert "2 edges added" in replace("--allow-loss")


def test_a_column_that_is_dropped_and_added_again(db, replace):
    db.run("ALTER TABLE m_edges DROP name, ADD note text, ADD name text")
    replace()
    assert db.value("SELECT name FROM m_edges WHERE target = 501") == "Longer"
    replace()
    db.run("ALTER TABLE m_edges RENAME name TO osm_name; ALTER TABLE m_edges ADD name text DEFAULT 'mine'")
    assert "may be one of your own" in replace(status=1)


def test_networks_on_views(db, replace):
    db.run("""CREATE VIEW lengths AS SELECT id, source, target, length_m AS cost, geom FROM m_edges;
              CREATE VIEW deeper AS TABLE lengths; CREATE VIEW rules AS SELECT path FROM m_car_turns;
              SELECT roadnet.create_network('metres', 'deeper', directed => false, turns => 'rules')""")
    replace()
    assert db.value("SELECT roadnet.distance('metres', 401, 501)") == pytest.approx(111.3, abs=0.1)


def test_a_network_that_only_another_role_may_refresh(db, owner, roles, tmp_path):
    db.run(f"GRANT SELECT ON m_edges TO {roles[1]}; SET ROLE {roles[1]};"
           "CREATE VIEW lengths AS SELECT id, source, target, length_m AS cost FROM m_edges;"
           "SELECT roadnet.create_network('theirs', 'lengths')")
    process = start_import(db, newer().write(tmp_path / "m.osm"), "--replace", "-U", owner)
    summary, messages = process.communicate(timeout=300)
    assert process.returncode == 0 and "theirs still has the earlier map" in summary
    assert 'warning: the network "theirs"' in messages


@pytest.mark.parametrize("identity", ["", "ALTER TABLE m_car_turns REPLICA IDENTITY DEFAULT"], ids=["now", "0.2.0"])
def test_published_tables(db, replace, identity):
    db.run(f"CREATE PUBLICATION roads FOR TABLES IN SCHEMA scratch; {identity}")
    try:
        assert ("replica identity" in replace(streets=grid(2), status=1)) == bool(identity)
        replace("--profile", "foot")
        db.run("DELETE FROM m_car_turns; DELETE FROM m_foot_turns")
    finally:
        db.run("DROP PUBLICATION roads")


@pytest.mark.parametrize("first, second", [
    ("DELETE FROM m_car_turns", "UPDATE m_edges SET car_cost = 1"),
    ("UPDATE m_edges SET car_cost = 1", "DELETE FROM m_car_turns"),
    ("INSERT INTO my_turns VALUES (1, 2)", "UPDATE m_edges SET car_cost = 1"),
    ("SELECT FROM m_edges FOR UPDATE", "UPDATE m_edges SET car_cost = 1")])
def test_beside_a_writer(db, database_name, replace, tmp_path, first, second):
    db.run("CREATE TABLE my_turns (from_edge bigint, to_edge bigint);"
           "SELECT roadnet.create_network('mine', 'm_edges', cost_column => 'car_cost', turns => 'my_turns')")
    with closing(Database(database_name)) as writer:
        writer.run(f"SET search_path = scratch; BEGIN; {first}")
        process = start_import(db, newer().write(tmp_path / "m.osm"), "--replace")
        while not db.rows("SELECT 1 FROM pg_stat_activity WHERE wait_event_type = 'Lock' "
                          "AND datname = current_database()"):
            assert process.poll() is None, process.communicate()
            time.sleep(0.01)
        writer.run(f"{second}; COMMIT")
    _, messages = process.communicate(timeout=300)
    assert process.returncode == 0, messages
    assert db.value("SELECT min(car_cost) FROM m_edges") > 1


def test_a_superuser_adds_profiles_to_anothers_map(db, replace, owner, roles):
    db.run(f"GRANT SELECT ON m_edges TO {roles[1]}")
    replace("--profile", "bike,foot", streets=older().node(303, "barrier=stile"))
    db.run("SELECT roadnet.create_network('m_foot', 'm_edges', cost_column => 'foot_cost', closed_from => 1e6, "
           "replace => true)")
    replace("-U", owner, streets=newer().node(202, "barrier=wall"))
    assert db.value("SELECT closed_from FROM roadnet.networks WHERE name = 'm_foot'") == 1e6
    db.run(f"SET ROLE {roles[1]}")
    for network in ["m_bike", "m_foot"]:
        assert len(db.rows("SELECT * FROM roadnet.shortest_path(%s, 102, 302)", network)) == 5


def test_roles_that_cannot_replace_all_rows(db, replace, owner, roles, tmp_path):
    assert f"belongs to the role {owner}" in replace("-U", roles[1], status=1)
    db.run("ALTER TABLE m_car_turns ENABLE ROW LEVEL SECURITY, FORCE ROW LEVEL SECURITY")
    assert "row security" in run_import(db, tmp_path / "m.osm", "--replace", "-U", owner, status=1)


def test_a_role_without_temporary_tables(db, replace, owner):
    db.run(f"REVOKE TEMP ON DATABASE {db.connection.info.dbname} FROM PUBLIC")
    try:
        replace("-U", owner)
    finally:
        db.run(f"GRANT TEMP ON DATABASE {db.connection.info.dbname} TO PUBLIC")
    assert db.value("SELECT count(*) FROM pg_tables WHERE schemaname = 'scratch'") == 2


def test_turn_tables_of_the_users_and_missing_ones(db, replace):
    db.run("CREATE TABLE m_bike_turns AS SELECT * FROM m_car_turns")
    before = db.rows("TABLE m_bike_turns")
    replace("--profile", "foot")
    assert "not made by roadnet-import" in replace("--profile", "bike", status=1)
    assert db.rows("TABLE m_bike_turns") == before
    db.run("DROP TABLE m_foot_turns; UPDATE m_edges SET car_cost = NULL")
    replace()
    assert db.value("SELECT roadnet.distance('m_foot', 101, 404)") > 0
    db.run("ALTER TABLE m_car_turns RENAME TO rules")
    assert "has its turns in rules" in replace(status=1)


def test_losing_most_of_the_map_must_be_asked_for(db, replace):
    elsewhere = OsmMap()
    for number in range(1000, 1030):
        elsewhere.way(number, [number, number + 1])
    paths = grid(4, "highway=footway").way(300, [404, 405])
    for cause, how in [("26 edges, and the file 4", {"streets": grid(2)}),
                       ("26 edges for the profile car", {"streets": paths}),
                       ("outside the file's area", {"streets": elsewhere, "corner": (20, 20)})]:
        message = replace("--profile", "foot", status=1, **how)
        assert cause in message and "--allow-loss" in message
    replace("--allow-loss", streets=grid(2))
    assert len(ids(db)) == 4


def test_losing_all_restrictions_must_be_asked_for(replace):
    streets = grid(12)
    for column in range(2, 12):
        for row in range(2, 12):
            node = 100 * column + row
            streets.way(node, [node, node + 50]).restriction("restriction=no_left_turn", [row], node, [node])
    replace(streets=streets)
    streets.relations = []
    assert "many turn restrictions" in replace(streets=streets, status=1)
