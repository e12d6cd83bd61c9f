"""A network with turns beside the same without: its own restrictions if it has some, or else made-up ones."""

import statistics
from collections.abc import Iterator

from bench.database import Database, median_of
from bench.figures import Figure, seconds, size, with_turns
from bench.network import Network
from bench.peers import pgrouting
from bench.subject import Subject

BANS = """
    SELECT DISTINCT ON (via_vertex) ARRAY[from_edge, to_edge] AS path, NULL::float8 AS cost
    FROM roadnet.junction_turns(%s) WHERE hashint8(via_vertex) %% 20 = 0 AND from_edge <> to_edge
    ORDER BY via_vertex, hashint8(7 * from_edge + to_edge)"""


def rule_seconds(database: Database, turns: str, count: int) -> tuple[float, float]:
    """The median times of deleting a rule, and of inserting it again."""
    deletes, inserts = [], []
    for path in database.column(f"SELECT path FROM {turns} WHERE cardinality(path) = 2 "
                                "ORDER BY hashint8(path[1]) LIMIT %s", count):
        deletes.append(database.seconds(f"DELETE FROM {turns} WHERE path = %s::bigint[]", path))
        inserts.append(database.seconds(f"INSERT INTO {turns} (path) VALUES (%s)", path))
    return statistics.median(deletes), statistics.median(inserts)


def measure_beside_plain(subject: Subject) -> Iterator[Figure]:
    database, settings, plain = subject.database, subject.settings, subject.network
    turns, every_turn = f"{subject.table}_rules", f"{subject.table}_turn_costs"
    if subject.turns:
        database.run(f"CREATE TABLE {turns} AS SELECT path, NULL::float8 AS cost FROM {subject.turns}")
        u_turn_cost = None
    else:
        database.run(f"CREATE TABLE {turns} AS {BANS}", plain.name)
        u_turn_cost = database.value(f"SELECT round(avg(cost)) FROM {subject.table} WHERE cost > 0")
    database.run(f"CREATE INDEX ON {turns} (path); CREATE INDEX ON {turns} USING gin (path)")
    network = Network(database, subject.table, f"{subject.table}_turning", turns, u_turn_cost)

    def beside_plain(what: str, measured: float, without: float) -> Figure:
        return Figure(f"with turns: {what}", measured, size if what == "storage" else seconds, "without", without)

    build = median_of(settings.slow_repeats, network.create)
    yield beside_plain("`create_network`", build, subject.build_seconds)
    database.run("VACUUM ANALYZE")
    yield beside_plain("storage", network.stored_bytes(), plain.stored_bytes())
    yield beside_plain("`distance`", network.distance_seconds(subject.pair_table, settings.repeats),
                       plain.distance_seconds(subject.pair_table, settings.repeats))
    pairs = subject.pairs[:settings.path_pairs]
    path = network.path_seconds(pairs, settings.repeats)
    yield beside_plain("`shortest_path`", path, plain.path_seconds(pairs, settings.repeats))
    yield Figure("with turns: `shortest_path`", path, seconds, "`pgr_trsp`",
                 pgrouting.trsp_seconds(database, subject.table, turns, pairs[:settings.repeats]))
    for what, taken in zip(("DELETE", "INSERT"), rule_seconds(database, turns, settings.writes)):
        yield Figure(f"{what} of one turn rule", taken, seconds, "`create_network`", build)

    listing = database.seconds(f"CREATE TABLE {every_turn} AS SELECT from_edge, via_vertex, to_edge, "
                               "round(coalesce(abs(angle) / 20, abs(hashint8(from_edge + to_edge)) %% 10)) AS cost "
                               "FROM roadnet.junction_turns(%s)", plain.name)
    yield Figure("`junction_turns`, into a table", listing, seconds)
    network.turns = every_turn
    yield Figure("`create_network` with a cost on every turn", network.create(), seconds,
                 "with bans alone", build)
    network.drop()
    database.run(f"DROP TABLE {turns}, {every_turn}")


def measure(subject: Subject) -> Iterator[Figure]:
    return with_turns(measure_beside_plain(subject))
