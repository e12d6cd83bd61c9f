"""Variants of an imported map's network, beside that network: their making, their space and their queries."""

import statistics
from collections.abc import Callable, Iterator
from functools import partial

from bench.database import Database, warm_median_of
from bench.figures import Figure, seconds, size, with_turns
from bench.network import Network
from bench.sections.traffic import MAIN_ROADS
from bench.subject import Subject

# For each kind of variant, the argument of create_variant that makes it, and its value.
KINDS = {
    "a variant": ("condition", "highway NOT IN ('motorway', 'motorway_link')"),
    "a variant with reluctance": ("reluctance_expression",
                                  f"CASE WHEN {MAIN_ROADS} THEN greatest(car_cost, reverse_car_cost) ELSE 0 END"),
}


def all_stored_bytes(database: Database) -> int:
    return int(database.value("SELECT sum(pg_total_relation_size(oid)) FROM pg_class "
                              "WHERE relnamespace = 'roadnet_data'::regnamespace AND relkind = 'r'"))


def measure_queries(subject: Subject, kind: str, variant: Network, base: Network) -> Iterator[Figure]:
    def distance_seconds(network: Network) -> float:
        return network.distance_seconds(subject.pair_table, 1)

    def route_seconds(network: Network) -> float:
        query = f"SELECT sum(ST_NPoints(geom)) FROM {subject.trip_table}, roadnet.route(%s, a, b)"
        return warm_median_of(1, partial(subject.database.seconds, query, network.name)) / len(subject.trips)

    def in_turns(timer: Callable[[Network], float]) -> list[float]:
        turns = [(timer(variant), timer(base)) for _ in range(subject.settings.repeats)]
        return [statistics.median(times) for times in zip(*turns)]

    for function, timer in ("distance", distance_seconds), ("route", route_seconds):
        ours, usual = in_turns(timer)
        yield Figure(f"`{function}` on {kind}", ours, seconds, "its base", usual)


def measure_kind(subject: Subject, kind: str, base: Network) -> Iterator[Figure]:
    database, (argument, expression) = subject.database, KINDS[kind]
    variant = Network(database, base.table, f"{base.name}_variant")
    base_bytes, before = base.stored_bytes(), all_stored_bytes(database)

    def create() -> float:
        variant.drop()
        return database.seconds(f"SELECT roadnet.create_variant(%s, %s, {argument} => %s)",
                                variant.name, base.name, expression)

    times = [create()]
    added = all_stored_bytes(database) - before
    times += [create() for _ in range(subject.settings.slow_repeats - 1)]
    database.run("VACUUM ANALYZE")
    yield Figure(f"`create_variant` of {kind}", statistics.median(times), seconds, "`create_network`",
                 subject.map_build_seconds)
    yield Figure(f"space of {kind}", added, size, "its base", base_bytes)
    yield from measure_queries(subject, kind, variant, base)
    variant.drop()


def measure(subject: Subject) -> Iterator[Figure]:
    # An earlier release may be the one that is measured.
    if subject.osm_file is None or "create_variant" not in subject.database.public_functions():
        return
    for kind in KINDS:
        with subject.map_copy("varied") as base:
            yield from with_turns(measure_kind(subject, kind, base))
