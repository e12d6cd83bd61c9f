"""A roadnet network, which has the name of its edge table unless it is given another."""

import numpy as np

from bench import BenchmarkError
from bench.answers import require_same
from bench.database import Database, warm_median_of
from bench.graph import Costs, Graph, Ids
from bench.peers import boost

PAIRS = "unnest(%s::bigint[], %s::bigint[]) WITH ORDINALITY AS pairs (source, target, id)"


def array_literal(values: Ids) -> str:
    """The server parses this much faster than the ARRAY[...] that psycopg2 makes of a list."""
    return "{" + ",".join(map(str, values.tolist())) + "}"


def store_pairs(database: Database, table: str, pairs: Ids) -> None:
    database.run(f"CREATE TABLE {table} AS SELECT * FROM {PAIRS}", *map(array_literal, pairs.T))
    database.run(f"ALTER TABLE {table} ADD PRIMARY KEY (id)")
    database.run(f"VACUUM ANALYZE {table}")


class Network:
    def __init__(self, database: Database, table: str, name: str | None = None, turns: str | None = None,
                 u_turn_cost: float | None = None) -> None:
        self.database = database
        self.table = table
        self.name = name or table
        self.turns = turns
        self.u_turn_cost = u_turn_cost

    def create(self, order: str = "auto") -> float:
        """Builds the network anew, and returns the seconds that took."""
        self.drop()
        return self.database.seconds(
            "SELECT roadnet.create_network(%s, %s, hierarchy => %s, turns => %s, u_turn_cost => %s)",
            self.name, self.table, order, self.turns, self.u_turn_cost)

    def drop(self) -> None:
        self.database.run("SELECT roadnet.drop_network(%s, if_exists => true)", self.name)

    def stored_bytes(self) -> int:
        return int(self.database.value("SELECT bytes FROM roadnet.networks WHERE name = %s", self.name))

    def build_index(self, index: str, *options: object) -> float:
        """Builds it afresh, and returns the seconds that took."""
        self.drop_index(index)
        taken = self.database.seconds(f"SELECT roadnet.build_{index}(%s{', %s' * len(options)})", self.name,
                                      *options)
        self.database.run("VACUUM")
        return taken

    def drop_index(self, index: str) -> None:
        self.database.run("SELECT roadnet.drop_index(network, index) FROM roadnet.indexes "
                          "WHERE network = %s AND index = %s", self.name, index)

    def index_bytes(self, index: str) -> int:
        return int(self.database.value("SELECT bytes FROM roadnet.indexes WHERE network = %s AND index = %s",
                                       self.name, index))

    def distances_statement(self, pair_table: str) -> str:
        return f"SELECT sum(roadnet.distance('{self.name}', source, target)) FROM {pair_table}"

    def distance_seconds(self, pair_table: str, repeats: int) -> float:
        count = int(self.database.value(f"SELECT count(*) FROM {pair_table}"))
        statement = self.distances_statement(pair_table)
        return warm_median_of(repeats, lambda: self.database.seconds(statement)) / count

    def distances(self, pairs: Ids) -> Costs:
        return self._costs("roadnet.distance(%s, source, target)", pairs)

    def path_costs(self, pairs: Ids, method: str = "auto") -> Costs:
        return self._costs("CASE WHEN source = target THEN 0 ELSE (SELECT sum(cost) "
                           f"FROM roadnet.shortest_path(%s, source, target, '{method}')) END", pairs)

    def check_against_table(self, pairs: Ids, when: str) -> None:
        """Requires the distances that Dijkstra finds in the rows that this connection sees."""
        _, expected = boost.dijkstra(Graph(self.database, self.table), pairs)
        require_same(f"distance {when}, against Boost.Graph", pairs, self.distances(pairs), expected)

    def require_current(self, after: str) -> None:
        if not self.database.value("SELECT bool_and(is_current) FROM roadnet.indexes WHERE network = %s", self.name):
            raise BenchmarkError(f"{after} left an index stale")

    def require_sound(self, after: str) -> None:
        """For a network with turns, whose distances a plain Dijkstra cannot check."""
        self.require_current(after)
        if problems := self.database.column("SELECT found::text FROM roadnet.verify(%s) found", self.name):
            raise BenchmarkError(f"after {after}, verify finds {problems[0]}")

    def path_seconds(self, pairs: Ids, repeats: int, method: str = "auto") -> float:
        """The time of each path, in one statement over all the pairs."""
        statement = f"SELECT sum(cost) FROM {PAIRS}, roadnet.shortest_path(%s, source, target, %s)"
        arguments = [*map(array_literal, pairs.T), self.name, method]
        return warm_median_of(repeats, lambda: self.database.seconds(statement, *arguments)) / len(pairs)

    def path_edges_seconds(self, pairs: Ids, repeats: int) -> float:
        statement = f"SELECT sum(cardinality(roadnet.path_edges(%s, source, target))) FROM {PAIRS}"
        arguments = [self.name, *map(array_literal, pairs.T)]
        return warm_median_of(repeats, lambda: self.database.seconds(statement, *arguments)) / len(pairs)

    def _costs(self, expression: str, pairs: Ids) -> Costs:
        query = f"SELECT coalesce({expression}, 'Infinity') FROM {PAIRS} ORDER BY id"
        return np.array(self.database.column(query, self.name, *map(array_literal, pairs.T)), np.float64)
