"""Each function whose work grows with its arguments, at a usual size and at ten times that.

With `whole_network` this covers every public function, and it fails if one is in neither.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import partial

from bench import BenchmarkError
from bench.database import Database, median_of
from bench.figures import Figure, seconds
from bench.sections import whole_network
from bench.subject import Subject


@dataclass(frozen=True)
class Call:
    size: int
    what: str  # what `size` counts
    arguments: str  # may hold the keys of `placeholders`
    # One call for each of `size` rows of `stops`, whose columns the arguments may name.
    for_each_stop: bool = False


def each(size: int, what: str, arguments: str) -> Call:
    return Call(size, what, arguments, for_each_stop=True)


CONDITION = "'id % 200 <> 0'"
REACHED = "vertices reached"
STARTS = "starts and 100 ends"
CALLS = {
    "distance": each(200, "pairs", "{network}, vid, next_vid"),
    "path_edges": each(200, "pairs", "{network}, vid, next_vid"),
    "shortest_path": each(200, "pairs", "{network}, vid, next_vid"),
    "explain_path": each(100, "pairs", "{network}, vid, next_vid"),
    "path_alternatives": each(10, "pairs", "{network}, vid, next_vid"),
    "constrained_path": each(10, "pairs", "{network}, vid, next_vid, " + CONDITION),
    "timed_path": each(5, "pairs", "{network}, vid, next_vid, '2026-03-02 08:00', 'slow'"),
    "shortest_path_batch": Call(200, "pairs", "{network}, {vids}, {next_vids}"),
    "explain_path_batch": Call(200, "pairs", "{network}, {vids}, {next_vids}"),
    "edge_flows": Call(200, "pairs", "{network}, {vids}, {next_vids}"),
    "shortest_path_via": Call(20, "stops", "{network}, {vids}"),
    "distance_matrix": Call(200, STARTS, "{network}, {vids}, {end_vids}"),
    "distance_array": Call(200, STARTS, "{network}, {vids}, {end_vids}"),
    "nearest": Call(200, STARTS, "{network}, {vids}, {end_vids}"),
    "accessibility": Call(200, "targets", "{network}, {vids}, array_fill(1::float8, ARRAY[{size}]), {short_reach}"),
    "distances_from": Call(2000, REACHED, "{network}, {first_vid}, {reach}"),
    "distances_to": Call(2000, REACHED, "{network}, {first_vid}, {reach}"),
    "constrained_distances_from": Call(2000, REACHED, "{network}, {first_vid}, {reach}, " + CONDITION),
    "service_area": Call(2000, REACHED, "{network}, {first_point}, {reach}"),
    "isochrone": Call(2000, REACHED, "{network}, {first_point}, ARRAY[{reach}]"),
    "constrained_isochrone": Call(2000, REACHED, "{network}, {first_point}, ARRAY[{reach}], " + CONDITION),
    "snap": each(200, "points", "{network}, point"),
    "route": Call(20, "stops", "{network}, {points}"),
    "route_steps": Call(20, "stops", "{network}, {points}"),
    "directions": Call(20, "stops", "{network}, {points}"),
    "route_alternatives": each(10, "pairs", "{network}, point, next_point"),
    "constrained_route": each(10, "pairs", "{network}, point, next_point, " + CONDITION),
    "route_matrix": Call(200, STARTS, "{network}, {points}, {end_points}"),
    "route_totals": Call(200, STARTS, "{network}, {points}, {end_points}"),
    "trip": Call(20, "stops", "{network}, {points}"),
    "shortest_tour": Call(20, "stops", "roadnet.distance_array({network}, {vids})"),
    "match_track": Call(1000, "points", "{network}, {track}"),
    "match_points": Call(1000, "points", "{network}, {track}"),
    "profile_speeds": each(100, "calls", "CASE WHEN i % 2 = 0 THEN 'car' ELSE 'bike' END"),
    "profile_costs": each(200, "rows", "'car', jsonb_build_object('highway', 'primary', 'maxspeed', i % 90), i"),
}

# Random vertices that can all reach each other, and a track along the way through the first of them.
TABLES = """
    CREATE TABLE stops AS
    SELECT row_number() OVER drawn AS i, id AS vid, geom AS point,
      lead(id) OVER drawn AS next_vid, lead(geom) OVER drawn AS next_point
    FROM roadnet.vertices('{network}') WHERE component = 1 WINDOW drawn AS (ORDER BY hashint8(id)) LIMIT 2000;
    CREATE TABLE track AS
    SELECT (ST_DumpPoints(geom)).* FROM roadnet.route('{network}', ARRAY(SELECT point FROM stops WHERE i <= 100))
    LIMIT 10000"""


def placeholders(database: Database, network: str, size: int) -> dict[str, object]:
    def first(column: str, count: int) -> str:
        return f"ARRAY(SELECT {column} FROM stops WHERE i <= {count})"

    def cost_to_reach(vertices: int) -> str:
        cost = database.value("SELECT max(agg_cost) FROM (SELECT agg_cost FROM stops, roadnet.distances_from(%s, vid) "
                              "WHERE i = 1 ORDER BY 1 LIMIT %s) nearest", network, vertices)
        return f"{cost}::float8"

    return {"network": f"'{network}'", "size": size, "vids": first("vid", size), "next_vids": first("next_vid", size),
            "points": first("point", size), "end_vids": first("next_vid", 100), "end_points": first("next_point", 100),
            "first_vid": f"({first('vid', 1)})[1]", "first_point": f"({first('point', 1)})[1]",
            "reach": cost_to_reach(size), "short_reach": cost_to_reach(500),
            "track": f"(SELECT ST_MakeLine(geom ORDER BY path) FROM track WHERE path[1] <= {size})"}


def call_seconds(subject: Subject, network: str, function: str, size: int) -> float:
    call = CALLS[function]
    arguments = call.arguments.format(**placeholders(subject.database, network, size))
    rows = f"FROM stops WHERE i <= {size}" if call.for_each_stop else ""
    query = f"SELECT count(r) FROM (SELECT roadnet.{function}({arguments}) {rows}) t (r)"
    if not subject.database.value(query):
        raise BenchmarkError(f"there is nothing to time, as this has no result: {query}")
    return median_of(subject.settings.slow_repeats, partial(subject.database.seconds, query))


def measure(subject: Subject) -> Iterator[Figure]:
    database, functions = subject.database, subject.database.public_functions()
    if unmeasured := functions - CALLS.keys() - whole_network.ARGUMENTS.keys():
        raise BenchmarkError(f"add {', '.join(sorted(unmeasured))} to the section calls or whole_network")
    if not subject.has_lines:
        return
    more_columns = ", geom, (id / 10)::text AS name, CASE WHEN id % 10 = 0 THEN '{1,2,1,1}'::real[] END AS slow"
    with subject.network_copy("called", more_columns) as network:
        database.run(f"CREATE INDEX ON {network.table} USING gist (geom)")
        database.run(TABLES.format(network=network.name))
        for function, call in CALLS.items():
            if function in functions:
                size = max(2, call.size // subject.settings.call_divisor)
                usual, tenfold = (call_seconds(subject, network.name, function, count) for count in (size, 10 * size))
                yield Figure(f"`{function}`, {10 * size:,} {call.what}", tenfold, seconds, f"{size:,} {call.what}",
                             usual)
        database.run("DROP TABLE stops, track")
