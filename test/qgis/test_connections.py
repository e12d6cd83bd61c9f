"""A saved connection behaves as it does for QGIS's own provider, and Cancel always works."""
import os
import select
import socket
import subprocess
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from pathlib import Path

import pytest
from harness import DATABASE, NETWORK, Log, connect, run, save_connection, sql, tables, town, wait_until
from qgis.core import QgsApplication, QgsAuthMethodConfig, QgsCredentials, QgsProcessingException, QgsSettings

ONE_ROAD = """<osm version="0.6"><node id="1" lon="10" lat="50"/><node id="2" lon="10.001" lat="50"/>
<way id="1"><nd ref="1"/><nd ref="2"/><tag k="highway" v="residential"/></way></osm>"""


@contextmanager
def cancelled_when(condition):
    """Yields a log for an algorithm, which must then end as cancelled."""
    log = Log()

    with ThreadPoolExecutor() as threads:
        waiting = threads.submit(wait_until, condition)
        waiting.add_done_callback(lambda _: log.cancel())
        with pytest.raises(QgsProcessingException, match="Cancelled"):
            yield log
        waiting.result()


def is_waiting_for_a_lock():
    return bool(sql("SELECT 1 FROM pg_locks WHERE NOT granted"))


@pytest.fixture
def silent_host():
    with socket.create_server(("127.0.0.1", 0)) as listener:
        listener.settimeout(60)
        yield listener


@pytest.fixture
def road_file(home):
    (home / "road.osm").write_text(ONE_ROAD)
    return str(home / "road.osm")


def test_a_session_role_reads_and_owns(road_file):
    sql('DROP ROLE IF EXISTS "town planner"; CREATE ROLE "town planner"; GRANT CREATE ON SCHEMA public TO PUBLIC')
    QgsSettings().setValue(f"PostgreSQL/connections/{save_connection('with role')}/session_role", "town planner")
    with pytest.raises(QgsProcessingException, match="permission denied"):
        run("diagnose", DATABASE="with role")
    run("build_network", DATABASE="with role", NETWORK="planned", ROADS=town())
    run("import_osm", DATABASE="with role", NETWORK="imported", FILE=road_file, PROFILES=[0])
    assert sql("SELECT tableowner FROM pg_tables WHERE tablename IN ('planned_edges', 'imported_edges')") == [
        ("town planner",)] * 2


def test_a_password_is_asked_for_until_it_is_right(road_file):
    class Typist(QgsCredentials):
        def __init__(self, *passwords):
            super().__init__()
            self.passwords = list(passwords)
            self.setInstance(self)

        def request(self, _realm, user, _password, _message):
            return bool(self.passwords), user, self.passwords.pop(0) if self.passwords else ""

    sql("DROP ROLE IF EXISTS typist; CREATE ROLE typist LOGIN SUPERUSER PASSWORD 'it''s right'")
    rules = Path(sql("SHOW hba_file")[0][0])
    before, [(loaded,)], usual = rules.read_text(), sql("SELECT pg_conf_load_time()"), QgsCredentials.instance()
    typist = Typist()
    try:
        rules.write_text(f"local {DATABASE} typist scram-sha-256\n{before}")
        sql("SELECT pg_reload_conf()")
        wait_until(lambda: sql("SELECT pg_conf_load_time()") != [(loaded,)])
        with pytest.raises(QgsProcessingException, match="no password supplied"):
            run("diagnose", DATABASE=save_connection("asks", user="typist"))
        typist.passwords = ["wrong", "it's right"]
        assert run("diagnose", DATABASE="asks").layer.featureCount() == 2 and not typist.passwords
        assert run("import_osm", DATABASE="asks", NETWORK="asked", FILE=road_file).layer.featureCount() == 1
    finally:
        typist.setInstance(usual)
        rules.write_text(before)
        sql("SELECT pg_reload_conf()")


def test_a_certificate_s_files_last_only_while_it_connects(home, silent_host):
    certificate, key = home / "client.crt", home / "client.key"
    subprocess.run(["openssl", "req", "-x509", "-newkey", "rsa:2048", "-nodes", "-subj", "/CN=postgres",
                    "-out", certificate, "-keyout", key], check=True, capture_output=True)
    manager, stored = QgsApplication.authManager(), QgsAuthMethodConfig("PKI-Paths")
    stored.setName("certificate")
    stored.setConfigMap({"certpath": str(certificate), "keypath": str(key)})
    assert manager.setMasterPassword("for this test", True) and manager.storeAuthenticationConfig(stored)[0]

    def files():
        return list((home / "tmp").glob("*.pem"))

    def has_called():
        callers.append(silent_host.accept())
        seen.extend(files())
        return True

    seen, callers = [], []
    name = save_connection("certified", host="127.0.0.1", port=silent_host.getsockname()[1], auth=stored.id())
    with cancelled_when(has_called) as log:
        run("diagnose", log, DATABASE=name)
    assert len(seen) >= 2 and not files()
    assert run("diagnose", DATABASE=save_connection("certified", auth=stored.id())).layer.featureCount() == 2
    assert not files() and certificate.exists() and key.exists()


def test_a_host_that_does_not_answer(silent_host):
    name, callers = save_connection("silent", host="127.0.0.1", port=silent_host.getsockname()[1]), []
    with cancelled_when(lambda: not callers.append(silent_host.accept())) as log:
        run("diagnose", log, DATABASE=name)
    QgsSettings().setValue("PostgreSQL/default_timeout", 1, QgsSettings.Section.Providers)
    try:
        with pytest.raises(QgsProcessingException, match="did not answer in 1 s"):
            run("diagnose", DATABASE=name)
    finally:
        QgsSettings().remove("PostgreSQL/default_timeout", QgsSettings.Section.Providers)


def test_a_host_that_goes_silent_during_a_query(silent_host):
    def relay_until_the_query():
        callers.append(caller := silent_host.accept()[0])
        while True:
            for sender in select.select([caller, server], [], [], 60)[0]:
                if b"roadnet.diagnose" in (data := sender.recv(65536)) or not data:
                    return True
                (server if sender is caller else caller).sendall(data)

    name, callers = save_connection("fading", host="127.0.0.1", port=silent_host.getsockname()[1]), []
    with socket.socket(socket.AF_UNIX) as server:
        server.connect("{PGHOST}/.s.PGSQL.{PGPORT}".format_map(os.environ))
        with cancelled_when(relay_until_the_query) as log:
            run("diagnose", log, DATABASE=name)


@pytest.mark.parametrize("algorithm", ["diagnose", "build_network", "import_osm"])
def test_a_cancel_reaches_the_server_and_changes_nothing(algorithm, road_file):
    parameters = {"diagnose": {"NETWORK": NETWORK},
                  "build_network": {"NETWORK": NETWORK, "ROADS": town(), "REPLACE": True},
                  "import_osm": {"NETWORK": "held up", "FILE": road_file, "REPLACE": True}}[algorithm]
    if algorithm == "import_osm":
        run(algorithm, **parameters)
    before, blocker = tables(), connect()
    blocker.cursor().execute(f'BEGIN; LOCK "{parameters["NETWORK"]}_edges"')
    try:
        with cancelled_when(is_waiting_for_a_lock) as log:
            run(algorithm, log, **parameters)
        wait_until(lambda: not is_waiting_for_a_lock())
    finally:
        blocker.close()
    assert tables() == before


def test_what_is_missing_is_named():
    with pytest.raises(QgsProcessingException, match='no saved PostgreSQL connection "unsaved"'):
        run("diagnose", DATABASE="unsaved")
    QgsSettings().setValue(f"PostgreSQL/connections/{save_connection('plain')}/database", "template1")
    with pytest.raises(QgsProcessingException, match="lacks roadnet"):
        run("diagnose", DATABASE="plain")
