"""Random writes to the table `edges`. Each returns the edges that it touched, old and new."""
import io

from graphs import Edge

COLUMNS = ", ".join(Edge._fields)
ASSIGNMENT = "(source, target, cost, reverse_cost) = (new.source, new.target, new.cost, new.reverse_cost)"


class Writer:
    def __init__(self, db, maker):
        self.db = db
        self.maker = maker
        self.rng = maker.rng
        self.edges = []

    def write(self):
        self.edges = self.db.edges()
        kinds = {
            self.change_costs: 8, self.insert: 6, self.delete: 4, self.move_ends: 3, self.merge: 2,
            self.copy: 1, self.renumber: 1, self.change_all_costs: 1, self.remove_vertex: 1,
            self.truncate_and_refill: 0.3,
        }
        [kind] = self.rng.choices(list(kinds), list(kinds.values())) if self.edges else [self.insert]
        return kind()

    def how_many(self):
        return self.rng.choice([1, 1, 1, 2, 5, 30])

    def some_edges(self):
        return self.rng.sample(self.edges, min(self.how_many(), len(self.edges)))

    def any_vertex(self):
        if not self.edges or self.rng.random() < 0.2:
            return self.maker.id_of(self.rng.randrange(-10, 10))  # new, old or long deleted
        edge = self.rng.choice(self.edges)
        return self.rng.choice([edge.source, edge.target, edge.source, edge.target, self.maker.new_id()])

    def new_edges(self):
        edges = [self.maker.edge(self.any_vertex(), self.any_vertex()) for _ in range(self.how_many())]
        doubled = self.some_edges()[:self.rng.randrange(2)]
        return edges + [self.maker.edge(old.target, old.source) for old in doubled]

    def repriced(self, edges):
        return [Edge(*edge[:3], *self.maker.costs()) for edge in edges]

    def update(self, edges):
        self.db.run_on_edges(f"""
            UPDATE edges SET {ASSIGNMENT}
            FROM (VALUES %s) AS new ({COLUMNS}) WHERE new.id = edges.id""", edges)
        return edges

    def change_costs(self):
        return self.update(self.repriced(self.some_edges()))

    def change_all_costs(self):
        return self.update(self.repriced(self.edges))

    def move_ends(self):
        old = self.some_edges()
        end = self.rng.choice(["source", "target"])
        return old + self.update([edge._replace(**{end: self.any_vertex()}) for edge in old])

    def renumber(self):
        edge = self.rng.choice(self.edges)
        self.db.run("UPDATE edges SET id = %s WHERE id = %s", self.maker.new_id(), edge.id)
        return [edge]

    def insert(self):
        edges = self.new_edges()
        self.db.run_on_edges("INSERT INTO edges VALUES %s", edges)
        return edges

    def copy(self):
        edges = self.new_edges()
        lines = ["\t".join(map(repr, edge)) + "\n" for edge in edges]
        self.db.cursor.copy_expert("COPY edges FROM STDIN (NULL 'None')", io.StringIO("".join(lines)))
        return edges

    def delete(self):
        edges = self.some_edges()
        self.db.run("DELETE FROM edges WHERE id = ANY (%s)", [edge.id for edge in edges])
        return edges

    def remove_vertex(self):
        vertex = self.rng.choice(self.edges).source
        self.db.run("DELETE FROM edges WHERE %s IN (source, target)", vertex)
        return [edge for edge in self.edges if vertex in (edge.source, edge.target)]

    def merge(self):
        edges = self.repriced(self.some_edges()) + self.new_edges()
        self.db.run_on_edges(f"""
            MERGE INTO edges USING (VALUES %s) AS new ({COLUMNS}) ON new.id = edges.id
            WHEN MATCHED AND new.cost < new.reverse_cost THEN DELETE
            WHEN MATCHED THEN UPDATE SET {ASSIGNMENT}
            WHEN NOT MATCHED THEN INSERT VALUES (new.*)""", edges)
        return edges

    def truncate_and_refill(self):
        self.db.run("TRUNCATE edges")
        kept = self.edges[:600:2]
        self.db.run_on_edges("INSERT INTO edges VALUES %s", kept)
        return kept


class Transactions:
    """Opens, keeps and undoes nested transactions at random."""

    def __init__(self, db, rng):
        self.db = db
        self.rng = rng
        self.depth = 0

    def step(self):
        """True if it undid something."""
        choice = self.rng.random()
        if choice < 0.25:
            self.db.run("SAVEPOINT work" if self.depth else "BEGIN")
            self.depth += 1
        elif choice < 0.5 and self.depth:
            self.depth -= 1
            keep = "RELEASE work" if self.depth else "COMMIT"
            undo = "ROLLBACK TO work; RELEASE work" if self.depth else "ROLLBACK"
            self.db.run(undo if choice < 0.4 else keep)
            return choice < 0.4
        return False
