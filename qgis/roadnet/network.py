"""What the plugin needs to know of a network: its table, its CRS and the unit of its costs."""

from __future__ import annotations

from functools import cached_property

from qgis.core import QgsCoordinateReferenceSystem, QgsGeometry, QgsProcessingException

from .database import Database
from .sql import Sql, call, identifier, literal
from .units import METRES, MINUTES, SECONDS, Unit, unit_named

PROFILES = "car", "bike", "foot"
UNIT_OF_COLUMN = {"length_m": METRES, "cost_s": SECONDS, "minutes": MINUTES, "seconds": SECONDS, "metres": METRES,
                  "meters": METRES}
# These names alone would say too little. They count in a table that also has the column of the program that made it.
UNIT_BY_MAKER = {**{(f"{profile}_cost", "osm_id"): SECONDS for profile in PROFILES},
                 ("travel_time", "osmid"): SECONDS, ("length", "osmid"): METRES}


def network_names(database: Database) -> list[str]:
    return [name for name, in database.rows("SELECT name FROM roadnet.networks ORDER BY name")]


class Network:
    def __init__(self, database: Database, name: str) -> None:
        self.database, self.name = database, name
        found = database.rows(f"""
            SELECT edges::text, id_column, source_column, target_column, cost_column, reverse_cost_column, geom_column
            FROM roadnet.networks WHERE name = {literal(name)}""")
        if not found:
            # The server tells a wrong name from a missing right.
            database.rows(f"SELECT {call('distance', name, None, None)}")
            raise QgsProcessingException(f'Network "{name}" cannot be read.')
        self.table: str = found[0][0]
        self._columns = dict(zip(("id", "source", "target", "cost", "reverse_cost", "geom"), found[0][1:]))

    def call(self, function: str, *values: object, **named: object) -> Sql:
        return call(function, self.name, *values, **named)

    @property
    def edges(self) -> str:
        """A subquery of id, source, target, is_open and geom."""
        name = {role: identifier(column) for role, column in self._columns.items() if column}
        is_open = f"{name['cost']} >= 0 OR {name['reverse_cost']} >= 0" if {"cost", "reverse_cost"} <= set(name) \
            else "true"
        return (f"(SELECT {name['id']} AS id, {name['source']}::bigint AS source, {name['target']}::bigint AS target, "
                f"{is_open} AS is_open, {name.get('geom', 'NULL')}::geometry AS geom FROM {self.table})")

    @property
    def costed_edges(self) -> str:
        """A query of id, cost, reverse cost and WKB, for a network that the plugin has made."""
        cost, reverse = identifier(self._columns["cost"]), identifier(self._columns["reverse_cost"])
        used = "true" if self._columns["cost"] == "cost" else f"{cost} >= 0 OR {reverse} >= 0"
        return f"SELECT id, {cost}, {reverse}, ST_AsBinary(geom) FROM {self.table} WHERE {used}"

    @cached_property
    def srid(self) -> int:
        if not self._columns["geom"]:
            return 0
        return int(self.database.value(f"SELECT ST_SRID(geom) FROM {self.edges} e WHERE geom IS NOT NULL LIMIT 1") or 0)

    @cached_property
    def crs(self) -> QgsCoordinateReferenceSystem:
        """An SRID is a row of this database, and QGIS may know the same number as something else."""
        for code, wkt, proj in self.database.rows(f"""
                SELECT upper(auth_name) || ':' || auth_srid, 'WKT:' || nullif(srtext, ''), 'PROJ:' || proj4text
                FROM spatial_ref_sys WHERE srid = {self.srid}"""):
            for definition in code, wkt, proj:
                if definition and (crs := QgsCoordinateReferenceSystem(definition)).isValid():
                    return crs
        return QgsCoordinateReferenceSystem()

    def shape(self, geometry: QgsGeometry) -> Sql:
        """The geometry must be in the network's CRS."""
        return Sql(f"'{ewkb(geometry, self.srid)}'::geometry")

    @cached_property
    def unit(self) -> Unit | None:
        """None unless it is certain. The cost column's comment decides, and then its name or its values."""
        cost = self._columns["cost"]
        if cost is None:
            return METRES if self.srid and not self._is_variant() else None
        columns = {name: (kind, comment) for name, kind, comment in self.database.rows(f"""
            SELECT attname, atttypid::regtype::text, col_description(attrelid, attnum) FROM pg_attribute
            WHERE attrelid = {literal(self.table)}::regclass AND attnum > 0 AND NOT attisdropped
              AND (attname = {literal(cost)} OR has_column_privilege(attrelid, attnum, 'SELECT'))""")}
        if unit := unit_named(columns[cost][1]):
            return unit
        by_maker = (unit for (name, sign), unit in UNIT_BY_MAKER.items() if name == cost and sign in columns)
        if unit := next(by_maker, UNIT_OF_COLUMN.get(cost)):
            return unit if unit != METRES or self.srid or not self._columns["geom"] else None
        if cost != "cost" or columns.get("length_m", ("",))[0] != "double precision" or not self.srid:
            return None
        # A table of create_edges.
        if self._costs_are("length_m"):
            return METRES
        if columns.get("tags", ("",))[0] == "jsonb" and any(
                self._costs_are(f"(SELECT cost FROM roadnet.profile_costs('{profile}', tags, length_m))")
                for profile in PROFILES):
            return SECONDS
        return None

    def _is_variant(self) -> bool:
        """Its costs may be any expression. A server of an earlier release has no variants."""
        return bool(self.database.value("SELECT to_regclass('roadnet.variants') IS NOT NULL")
                    and self.database.rows(f"SELECT 1 FROM roadnet.variants WHERE name = {literal(self.name)}"))

    def _costs_are(self, expression: str) -> bool:
        """Whether that holds for most of a sample, as some rows may have been edited."""
        return bool(self.database.value(f"""
            SELECT avg((abs(cost - expected) <= 1e-6 * cost)::int) > 0.8
            FROM (SELECT cost, {expression} AS expected FROM {self.table} WHERE cost > 0 LIMIT 200) sample"""))


def ewkb(geometry: QgsGeometry, srid: int) -> str:
    return f"SRID={srid};{bytes(geometry.asWkb()).hex()}"
