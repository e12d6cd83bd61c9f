"""Audits routes on the real maps in the folder that ROADNET_DATA names."""
import os
import random
from collections import Counter
from pathlib import Path

import pytest

from osm_files import run_import

DATA = os.environ.get("ROADNET_DATA")
pytestmark = pytest.mark.skipif(not DATA, reason="ROADNET_DATA is not set")
ROUTES = 1000


def routes(db, network, edge_steps):
    ends = [row.id for row in db.rows("SELECT id FROM roadnet.vertices(%s) WHERE component = 1 ORDER BY id", network)]
    chance = random.Random(1)
    found = db.rows("SELECT array_agg(node ORDER BY seq) AS nodes, array_agg(edge ORDER BY seq) AS edges "
                    "FROM roadnet.shortest_path_batch(%s, %s, %s) WHERE edge > 0 GROUP BY path_id ORDER BY path_id",
                    network, *(chance.choices(ends, k=ROUTES + 50) for _ in range(2)))
    assert len(found) >= ROUTES
    for route in found[:ROUTES]:
        yield [step for node, edge in zip(route.nodes, route.edges) for step in edge_steps(edge, node)]


@pytest.mark.parametrize("name", ["porto", "liechtenstein"])
def test_routes_are_legal(db, name):
    from osm_audit import OsmFile
    path = Path(DATA, f"{name}.osm.pbf")
    run_import(db, path, "--profile", "car,bike,foot")
    file = OsmFile(path)
    both_ways = {row.id: (row.source, file.steps(row.osm_id, row.line), file.steps(row.osm_id, row.line[::-1]))
                 for row in db.rows("SELECT id, source, osm_id, ST_AsGeoJSON(geom)::json -> 'coordinates' AS line "
                                    "FROM m_edges")}

    def faults(network, mode):
        def edge_steps(edge, start):
            source, forward, backward = both_ways[edge]
            return forward if start == source else backward
        return Counter(fault for steps in routes(db, network, edge_steps) for fault in file.faults(mode, steps))

    for mode in ["car", "bike", "foot"]:
        assert faults(f"m_{mode}", mode) == {}
        assert db.value(f"SELECT max(greatest(abs(cost - {mode}_cost), abs(reverse_cost - reverse_{mode}_cost))) "
                        "FROM m_edges, roadnet.profile_costs(%s, tags, length_m)", mode) < 1 / 16

    # The audit does see the faults of a network that knows no rules.
    db.run("SELECT roadnet.create_network('lawless', 'm_edges', cost_column => 'length_m', directed => false)")
    assert {kind for kind, _ in faults("lawless", "car")} == {"closed road", "wrong way", "barrier", "forbidden turn"}
