"""A long statement keeps copies of chunks and of recent paths. They must change no answer."""
import random

import pytest

from graphs import COSTS, SHAPES, EdgeMaker
from reference import Reference, same_cost

PAIRS = "unnest(%s::bigint[], %s::bigint[]) WITH ORDINALITY AS pair (a, b, number)"
ANSWERS = """roadnet.distance('net', a, b), roadnet.path_edges('net', a, b),
    ARRAY(SELECT (node, edge, cost)::text FROM roadnet.shortest_path('net', a, b))"""


def pins(db, query, *arguments):
    plan = db.value("EXPLAIN (ANALYZE, BUFFERS, FORMAT json) " + query, *arguments)[0]["Plan"]
    return plan["Shared Hit Blocks"] + plan["Shared Read Blocks"]


@pytest.fixture
def town(db):
    db.run("CREATE TABLE edges AS SELECT * FROM test.grid(40)")
    db.run("SELECT roadnet.create_network('net', 'edges')")
    rng = random.Random(1)
    return [rng.choices(range(1600), k=2000) for _ in range(2)]


@pytest.mark.parametrize("costs", COSTS)
@pytest.mark.parametrize("shape", SHAPES)
def test_many_pairs_get_the_answers_of_single_ones(db, shape, costs):
    rng = random.Random(f"{shape} {costs}")
    reference = Reference(EdgeMaker(rng, costs).graph(shape, 700))
    db.create_network(reference.edges)
    starts, ends = rng.choices(rng.sample(reference.vertices, 20), k=1200), rng.choices(reference.vertices, k=1200)
    db.run("SET work_mem = %s", rng.choice(["64kB", "4MB"]))
    together = db.rows(f"SELECT {ANSWERS} FROM {PAIRS} ORDER BY number", starts, ends)
    for start, end, answer in list(zip(starts, ends, together))[-100:]:
        assert [answer] == db.rows(f"SELECT {ANSWERS} FROM {PAIRS}", [start], [end])
        assert same_cost(float("inf") if answer[0] is None else answer[0], reference.distance(start, end))


def test_copies_spare_pins_but_leave_explain_path_its_count(db, town):
    query = f"SELECT {ANSWERS} FROM {PAIRS}"
    one_by_one = sum(pins(db, query, [start], [end]) for start, end in list(zip(*town))[:20]) / 20
    assert pins(db, query, *town) / 2000 < one_by_one / 10

    pages = "(SELECT pages_read + path_pages_read FROM roadnet.explain_path('net', a, b) WHERE number = 2000)"
    after_many = db.rows(f"SELECT {pages}, {ANSWERS} FROM {PAIRS}", *town)[-1][0]
    assert after_many == db.value("SELECT pages_read + path_pages_read FROM roadnet.explain_path('net', %s, %s)",
                                  town[0][-1], town[1][-1])


def test_copies_do_not_outlive_a_write_or_its_rollback_in_the_same_statement(db, town):
    total = f"(SELECT sum(cost) FROM {PAIRS}, roadnet.shortest_path('net', a, b))"
    before = db.value(f"SELECT {total}", *town)
    db.run(f"""CREATE TEMP TABLE totals AS SELECT 0::float8 AS total LIMIT 0;
        DO $$ DECLARE first float8; doubled float8; BEGIN
          first := {total};
          BEGIN
            UPDATE edges SET cost = 2 * cost, reverse_cost = 2 * reverse_cost;
            doubled := {total};
            RAISE division_by_zero;
          EXCEPTION WHEN division_by_zero THEN
            INSERT INTO totals VALUES (first), (doubled), ({total});
          END;
        END $$""", *town * 3)
    assert [row.total for row in db.rows("TABLE totals")] == [before, 2 * before, before]
