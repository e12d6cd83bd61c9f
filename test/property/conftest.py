"""The tests make a database of their own on the server that the PG* variables name."""
import os
from contextlib import closing
from pathlib import Path

import pytest

pytest.register_assert_rewrite("checks", "reference")

from database import Database  # noqa: E402

HELPERS = Path(__file__).parents[2] / "sql/support/helpers.sql"


def pytest_addoption(parser):
    parser.addoption("--first-cases", action="store_true", help="run only the first case of each test")


def pytest_collection_modifyitems(config, items):
    if config.getoption("--first-cases"):
        firsts = {}
        for item in items:
            firsts.setdefault(item.function, item)
        items[:] = firsts.values()


@pytest.fixture(scope="session")
def database_name():
    name = f"roadnet_property_{os.getpid()}"
    with closing(Database(os.environ.get("PGDATABASE", "postgres"))) as admin:
        admin.run(f"CREATE DATABASE {name} TEMPLATE template0 ENCODING 'UTF8'")
        with closing(Database(name)) as fresh:
            fresh.run("CREATE EXTENSION roadnet CASCADE")
            fresh.run(HELPERS.read_text(encoding="utf-8"))
        yield name
        admin.run(f"DROP DATABASE {name} WITH (FORCE)")


@pytest.fixture
def db(database_name):
    """A connection whose tables and networks go when the test ends."""
    with closing(Database(database_name)) as database:
        database.run("CREATE SCHEMA scratch; SET search_path = scratch, public")
        database.run("SET statement_timeout = '5min'")  # an endless loop fails its test
        yield database
    with closing(Database(database_name)) as database:
        database.run("DROP SCHEMA scratch CASCADE")


@pytest.fixture(scope="session")
def servers(database_name):
    """Three foreign servers, all of them this database."""
    names = ["north", "south", "west"]
    with closing(Database(database_name)) as database:
        database.run("CREATE EXTENSION postgres_fdw")
        login = database.connection.info
        for name in names:
            database.run(f"CREATE SERVER {name} FOREIGN DATA WRAPPER postgres_fdw OPTIONS "
                         "(host %s, port %s, dbname %s)", login.host, str(login.port), database_name)
            database.run(f"CREATE USER MAPPING FOR PUBLIC SERVER {name}")
    return names
