"""One data set under test. What several sections need is made or measured once, on first use."""

import statistics
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cached_property
from pathlib import Path

import numpy as np

from bench import osm
from bench.answers import require_same
from bench.database import Database, median_of, medians_in_turns
from bench.datasets import create_edge_table, taxi_trips
from bench.graph import Graph, Ids
from bench.network import Network, store_pairs
from bench.peers import pgrouting, routingkit, valhalla
from bench.settings import Settings

REGION_VERTICES = 1_000_000
PLACES = """
    SELECT DISTINCT ON (vertex) ARRAY[ST_X(place), ST_Y(place)]
    FROM {}, LATERAL (VALUES (source, ST_StartPoint(geom)), (target, ST_EndPoint(geom))) AS ends (vertex, point),
      ST_Transform(point, 4326) AS place
    ORDER BY vertex"""


class Subject:
    def __init__(self, database: Database, table: str, settings: Settings, scratch: Path,
                 osm_file: Path | None = None) -> None:
        self.database = database
        self.table = table
        self.name = table.removesuffix("_edges")
        self.settings = settings
        self.scratch = scratch
        self.osm_file = osm_file
        self.graph = Graph(database, table)
        self.is_region = len(self.graph.ids) >= REGION_VERTICES
        self.is_road = self.graph.edge_count < 4 * len(self.graph.ids)
        self.has_lines: bool = database.value("SELECT count(*) > 0 FROM pg_attribute "
                                              "WHERE attrelid = %s::regclass AND attname = 'geom'", table)
        self.turns: str | None = database.value("SELECT to_regclass(%s)::text", f"{table}_turns")

    @property
    def pool(self) -> str:
        return str(self.database.value("SHOW shared_buffers"))

    @property
    def has_small_pool(self) -> bool:
        return bool(self.database.value("SELECT pg_size_bytes(%s) < 2 ^ 28", self.pool))

    @cached_property
    def network(self) -> Network:
        network = Network(self.database, self.table)
        self._first_build_seconds = network.create()
        # Leaves autovacuum nothing to do during the measurements.
        self.database.run("VACUUM ANALYZE")
        return network

    @cached_property
    def build_seconds(self) -> float:
        network = self.network
        later_builds = [network.create() for _ in range(0 if self.is_region else self.settings.slow_repeats - 1)]
        self.database.run("VACUUM ANALYZE")
        return statistics.median([self._first_build_seconds, *later_builds])

    @cached_property
    def pairs(self) -> Ids:
        return self.graph.random_pairs(self.settings.distance_pairs)

    @cached_property
    def checked_pairs(self) -> Ids:
        return self.pairs[:self.settings.checked_pairs]

    @cached_property
    def pair_table(self) -> str:
        table = f"{self.table}_pairs"
        store_pairs(self.database, table, self.pairs)
        return table

    @cached_property
    def pgr_dijkstra_seconds(self) -> float:
        pairs = self.pairs[:self.settings.slow_repeats if self.is_region else self.settings.repeats]
        seconds, costs = pgrouting.dijkstra(self.database, self.table, pairs)
        require_same("shortest_path, against pgr_dijkstra", pairs, self.network.path_costs(pairs), costs)
        return seconds

    @cached_property
    def routingkit_hierarchy(self) -> routingkit.Hierarchy | None:
        return None if routingkit.missing(routingkit.CH_TOOLS) else routingkit.Hierarchy(self.graph, self.scratch)

    @cached_property
    def routingkit_customizable(self) -> routingkit.CustomizableTimes | None:
        """Its order needs lines."""
        if not self.has_lines or routingkit.missing(routingkit.CCH_TOOLS):
            return None
        assert self.routingkit_hierarchy is not None
        places = np.array(self.database.column(PLACES.format(self.table)))
        return routingkit.time_customizable(self.routingkit_hierarchy, places, self.pairs)

    def distance_beside_routingkit(self) -> tuple[float, float | None]:
        """The seconds of a distance by the fastest index that is built, and by RoutingKit's CH."""
        def peer_seconds() -> float | None:
            if (peer := self.routingkit_hierarchy) is None:
                return None
            seconds, answers = peer.query(self.pairs)
            relative, absolute = (0.0, 0.0) if peer.is_exact else (1e-3, 10 * peer.cost_unit)
            require_same("distance, against RoutingKit", self.pairs, own_answers, answers, relative, absolute)
            return seconds

        own_answers = self.network.distances(self.pairs)
        return medians_in_turns(self.settings.repeats, lambda: self.network.distance_seconds(self.pair_table, 1),
                                peer_seconds)

    @cached_property
    def valhalla_tiles(self) -> valhalla.Tiles | None:
        return valhalla.Tiles(self.osm_file, self.scratch) if self.osm_file and valhalla.is_installed() else None

    def _import(self, name: str) -> Network:
        assert self.osm_file is not None
        osm.import_for_cars(self.osm_file, name)
        self.database.run("VACUUM ANALYZE")
        return Network(self.database, f"{name}_edges", f"{name}_car", f"{name}_car_turns")

    @cached_property
    def legal_network(self) -> Network:
        """As roadnet-import leaves it, and so with its turns."""
        return self._import(f"{self.name}_map")

    @contextmanager
    def map_copy(self, purpose: str) -> Iterator[Network]:
        """The same once more, to write to."""
        name = f"{self.name}_{purpose}"
        yield self._import(name)
        osm.drop_map(self.database, name)

    @cached_property
    def map_build_seconds(self) -> float:
        """Of `create_network` on the imported table and its turns."""
        imported = self.legal_network
        again = Network(self.database, imported.table, f"{imported.name}_again")

        def build() -> float:
            taken = self.database.seconds("SELECT roadnet.create_network(%s, %s, cost_column => 'car_cost', "
                                          "geom_column => 'geom', turns => %s)",
                                          again.name, again.table, imported.turns)
            again.drop()
            return taken

        return median_of(self.settings.slow_repeats, build)

    @cached_property
    def trips(self) -> list[tuple[valhalla.Point, valhalla.Point]]:
        """The ends of the taxi tracks in Porto, and elsewhere those of random edges."""
        if self.osm_file and self.osm_file.name == "porto.osm.pbf":
            return taxi_trips(self.database, self.osm_file.parent)
        points = [(x, y) for x, y in self.database.column(
            f"SELECT ARRAY[ST_X(p), ST_Y(p)] FROM {self.table}, ST_Centroid(geom) p ORDER BY hashint8(id) LIMIT 2000")]
        return list(zip(points[::2], points[1::2]))

    @cached_property
    def trip_table(self) -> str:
        """The same as id, a and b."""
        table = f"{self.table}_trips"
        columns = [[trip[end][axis] for trip in self.trips] for end in (0, 1) for axis in (0, 1)]
        self.database.run(f"CREATE TABLE {table} AS "
                          "SELECT id, ST_Point(ax, ay, 4326) AS a, ST_Point(bx, by, 4326) AS b "
                          "FROM unnest(%s, %s, %s, %s) WITH ORDINALITY AS t (ax, ay, bx, by, id)", *columns)
        self.database.run(f"VACUUM ANALYZE {table}")
        return table

    @cached_property
    def routed_trips(self) -> tuple[list[int], float | None]:
        """The ids of the trips that both roadnet and Valhalla have a route for, and Valhalla's mean seconds."""
        ours = self.database.column(f"SELECT id FROM {self.trip_table}, roadnet.route(%s, a, b) ORDER BY id",
                                    self.legal_network.name)
        tiles = self.valhalla_tiles
        return valhalla.answered_by_both(ours, tiles.routes(self.trips * 2)[len(self.trips):] if tiles else None)

    @contextmanager
    def table_copy(self, purpose: str, more_columns: str = "") -> Iterator[str]:
        """A copy of the edges to write to, with ids from 1 up, and without geometry unless asked."""
        table = f"{self.table}_{purpose}"
        create_edge_table(self.database, table, "SELECT row_number() OVER (ORDER BY id) AS id, "
                          f"source, target, cost, reverse_cost{more_columns} FROM {self.table}")
        yield table
        self.database.run(f"DROP TABLE {table}")

    @contextmanager
    def network_copy(self, purpose: str, more_columns: str = "") -> Iterator[Network]:
        with self.table_copy(purpose, more_columns) as table:
            network = Network(self.database, table)
            network.create()
            self.database.run("VACUUM ANALYZE")
            yield network
            network.drop()
