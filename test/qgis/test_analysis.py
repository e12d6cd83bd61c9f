"""Catchments, accessibility and flows."""
import math
from collections import Counter

import pytest
from harness import at, geojson, lines, points, run
from pytest import approx
from qgis.core import QgsProcessingException

FAR = 5000, 5000


def test_catchments(home):
    facilities = {"FACILITIES": points((0, 2.1), (3, 2), (3.1, 2), FAR, station=["west", "east", "twin", "far"]),
                  "FACILITY_ID": "station"}
    outcome = run("catchments", **facilities)
    lengths = Counter()
    for owner, shape in zip(outcome.column("facility_id"), outcome.shapes()):
        lengths[owner] += shape.length()
        assert (shape.centroid().asPoint().x() < at(1.5, 0)[0]) == (owner == "west")
    assert lengths == approx({"west": (5 * 1.5 + 2 * 4) / 1000, "east": (5 * 2.5 + 3 * 4) / 1000})
    assert "left out (1): far." in outcome.log.warnings and "whole catchment (1): twin." in outcome.log.warnings
    near = run("catchments", **facilities, MAX_COST="8 s", OUTPUT=str(home / "near.shp"))
    assert max(near.column("agg_cost")) == approx(7.17, abs=0.01) and near.legend() == ["east", "west"]


def test_accessibility():
    jobs = {"TARGETS": points((0, 0), (2, 0), jobs=[10, 5]), "WEIGHTS": "jobs", "MAX_COST": "8 s"}
    outcome = run("accessibility", **jobs)
    assert Counter(outcome.column("score")) == {15: 1, 10: 1, 5: 2, 0: 23} and outcome.legend() == "0 5 10 15".split()
    outcome = run("accessibility", **jobs, DECAY=1, PLACES=points((1, 0.1), (4, 4), FAR, home=list("abc")),
                  PLACE_ID="home")
    assert outcome.rows("place_id", "score") == [("a", approx(15 * (1 - 7.17 / 8), abs=0.01)), ("b", 0), ("c", None)]
    falling = run("accessibility", **jobs, DECAY=2, DECAY_COST="7.17 s", PLACES=points((1, 0)))
    assert falling.column("score") == [approx(15 / math.e, abs=0.01)]
    with pytest.raises(QgsProcessingException, match="None of the destinations is near a road"):
        run("accessibility", TARGETS=points(FAR))


def test_flows():
    along_lines = run("flows", TRIPS=lines([(0, 0), (2, 0)], [(3, 0), (1, 0)], [(0, 0), FAR], [(0, 0), (6, 0)],
                                           size=[10, 4, 1, 7]), AMOUNTS="size")
    expected = [(0, 4, 4), (10, 0, 10), (10, 4, 14)]
    assert sorted(along_lines.rows("forward", "backward", "total")) == expected
    assert "left out (1): 2." in along_lines.log.warnings and along_lines.legend() == ["4", "10", "14"]
    assert "so 7 trips are left out" in along_lines.log.warnings
    table = geojson("Point", [None] * 3, a=["10", "13", "10"], b=["12", "11", "99"], size=[10, 4, 1])
    by_zones = run("flows", TRIPS=table, AMOUNTS="size", FROM_ZONE="a", TO_ZONE="b", ZONE_ID="zone",
                   ZONES=points(*((x, 0) for x in range(4)), zone=[10, 11, 12, 13]))
    assert sorted(by_zones.rows("forward", "backward", "total")) == expected and "(1): 99." in by_zones.log.warnings
    with pytest.raises(QgsProcessingException, match="has no lines. For a table, choose “Zones"):
        run("flows", TRIPS=table)
