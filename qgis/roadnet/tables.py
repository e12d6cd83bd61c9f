"""The tables that are made for a network, and how they take the place of earlier ones.

They are built under passing names and renamed last. So queries go on with the old network until the commit, and a
failure leaves everything as it was.
"""

from __future__ import annotations

import uuid

from qgis.core import QgsProcessingException

from .job import Job
from .sql import call, identifier, literal, shortened
from .units import Unit

MARK = "Made by the roadnet plugin for QGIS"


class NetworkTables:
    def __init__(self, job: Job, network: str) -> None:
        self.job, self.database, self.network = job, job.database, network
        self.schema = job.text("SCHEMA")
        stem = f"roadnet_{uuid.uuid4().hex[:12]}"
        edges = shortened(f"{network}_edges")
        # create_edges gives the turns that it finds the edge table's name and "_turns".
        self._final_names = {f"{stem}_edges_turns": shortened(edges, "_turns"), f"{stem}_edges": edges}
        self.turns, self.edges = map(self._qualified, self._final_names)
        self.lines, self.rules = self._qualified(f"{stem}_lines"), self._qualified(f"{stem}_rules")
        self.database.wording.aliases.update({f"{self.schema}.{stem}_lines": "the layer", **self._final_names})
        self._check_names(edges)

    def _qualified(self, name: str) -> str:
        return identifier(self.schema, name)

    def _check_names(self, edges: str) -> None:
        """Before the roads are copied, which takes a while."""
        job, table = self.job, literal(self._qualified(edges))
        if not self.database.value(f"SELECT to_regnamespace({literal(identifier(self.schema))})"):
            raise QgsProcessingException(f'{job.label("SCHEMA")}: there is no schema "{self.schema}".')
        uses = self.database.mapping(f"SELECT name, edges = to_regclass({table}) FROM roadnet.networks")
        if self.network in uses and not job.flag("REPLACE"):
            raise QgsProcessingException(f'Network "{self.network}" already exists. Choose another name, or tick '
                                         f'{job.label("REPLACE")}.')
        if others := [name for name, is_on_it in uses.items() if is_on_it and name != self.network]:
            raise QgsProcessingException(f'The table "{edges}" already exists, and network "{others[0]}" uses it. '
                                         "Choose another name.")
        for name in reversed(self._final_names.values()):
            if not self.database.has_table(self._qualified(name)):
                continue
            is_ours = self.database.value(f"""
                SELECT obj_description(id, 'pg_class') = {literal(MARK)} OR id IN (
                  SELECT edges FROM roadnet.networks WHERE name = {literal(self.network)} UNION
                  SELECT turns FROM roadnet.network_turns WHERE network = {literal(self.network)})
                FROM to_regclass({literal(self._qualified(name))}) AS id""")
            if not (is_ours and job.flag("REPLACE")):
                raise QgsProcessingException(f'The table "{name}" already exists. Choose another name'
                                             + (f", or tick {job.label('REPLACE')}." if is_ours else "."))

    def create_network(self, unit: Unit | None, u_turn_cost: float | None = None) -> None:
        """Once the edge table, and any turn table, are there."""
        rows = self.database.rows
        if not self.database.value(f"SELECT true FROM {self.edges} WHERE cost >= 0 OR reverse_cost >= 0 LIMIT 1"):
            raise QgsProcessingException("The layer has no lines that can be travelled.")
        if unit:
            rows(f"COMMENT ON COLUMN {self.edges}.cost IS {literal(unit.name)}")
        self.job.feedback.setProgressText("Building the network")
        turns = self.turns if self.database.has_table(self.turns) else None
        rows("SELECT " + call("create_network", self.network, self.edges, turns=turns, u_turn_cost=u_turn_cost,
                              replace=self.job.flag("REPLACE")))
        rows("SET LOCAL client_min_messages = warning")
        for passing, final in self._final_names.items():
            self._put_in_place(passing, final)
        rows("SET LOCAL client_min_messages TO DEFAULT")

    def _put_in_place(self, passing: str, final: str) -> None:
        new, old, rows = self._qualified(passing), self._qualified(final), self.database.rows
        is_made = self.database.has_table(new)
        if self.database.has_table(old):
            if is_made:
                for grant, in rows(f"""
                        SELECT format('GRANT %s ON %s TO %s%s', privilege_type, {literal(new)},
                          coalesce(nullif(grantee, 0)::regrole::text, 'PUBLIC'),
                          CASE WHEN is_grantable THEN ' WITH GRANT OPTION' END)
                        FROM pg_class, aclexplode(coalesce(relacl, acldefault('r', relowner)))
                        WHERE oid = {literal(old)}::regclass"""):
                    rows(grant)
            drop_table(self.job, old)
        if is_made:
            rows(f"COMMENT ON TABLE {new} IS {literal(MARK)}; ALTER TABLE {new} RENAME TO {identifier(final)}")
            for index, in rows(f"SELECT relname FROM pg_index JOIN pg_class ON oid = indexrelid "
                               f"WHERE indrelid = {literal(old)}::regclass"):
                name = shortened(final, index.removeprefix(passing))
                if not self.database.has_table(self._qualified(name)):
                    rows(f"ALTER INDEX {self._qualified(index)} RENAME TO {identifier(name)}")


def drop_table(job: Job, table: str) -> None:
    users = job.database.rows(f"""
        SELECT DISTINCT ev_class::regclass::text FROM pg_depend JOIN pg_rewrite r ON r.oid = objid
        WHERE classid = 'pg_rewrite'::regclass AND refobjid = {literal(table)}::regclass AND ev_class <> refobjid""")
    if users:
        raise QgsProcessingException(f"The table {table} cannot be dropped, as the view {users[0][0]} uses it. "
                                     "Nothing was changed.")
    job.database.rows(f"DROP TABLE {table}")
