"""A connection, and the edge table `edges` with its network `net`."""
import psycopg2
from psycopg2.extras import NamedTupleCursor, execute_values

from graphs import Edge


class Database:
    def __init__(self, name):
        self.connection = psycopg2.connect(dbname=name, cursor_factory=NamedTupleCursor)
        self.connection.autocommit = True
        self.cursor = self.connection.cursor()

    def close(self):
        self.connection.close()

    def run(self, statement, *arguments):
        self.cursor.execute(statement, arguments or None)

    def attempt(self, statement, *arguments):
        """Runs a statement whose failure leaves an open transaction as it was."""
        if self.connection.info.transaction_status == psycopg2.extensions.TRANSACTION_STATUS_IDLE:
            return self.run(statement, *arguments)
        self.run("SAVEPOINT attempt")
        try:
            self.run(statement, *arguments)
        finally:
            self.run("ROLLBACK TO attempt; RELEASE attempt")

    def rows(self, query, *arguments):
        self.run(query, *arguments)
        return self.cursor.fetchall()

    def value(self, query, *arguments):
        [[value]] = self.rows(query, *arguments)
        return value

    def run_on_edges(self, statement, edges):
        """Runs the statement with the edges as a VALUES list in place of its %s."""
        typed = "(%s::bigint, %s::bigint, %s::bigint, %s::float8, %s::float8)"
        # As text, the least bigint is not a negated overflow.
        rows = [[None if field is None else repr(field) for field in edge] for edge in edges]
        execute_values(self.cursor, statement, rows, template=typed, page_size=len(rows) or 1)

    def create_network(self, edges, directed=True, indexed=True):
        self.run("CREATE TABLE edges OF test.edge" + (" (PRIMARY KEY (id))" if indexed else ""))
        self.run_on_edges("INSERT INTO edges VALUES %s", edges)
        self.run("SELECT roadnet.create_network('net', 'edges', directed => %s)", directed)

    def edges(self, query="SELECT id, source, target, cost, reverse_cost FROM edges ORDER BY id"):
        return [Edge(*row) for row in self.rows(query)]
