"""Routes, areas, matrices and tracks."""
import pytest
from harness import EAST, NORTH, at, click, cost, geojson, lines, points, run, sql
from pytest import approx
from qgis.core import QgsGeometry, QgsPointXY, QgsProcessingException

START, END = click(0.5, 0.1), click(3.5, 4.1)
FAR = 5000, 5000


def spot(x, y):
    return QgsGeometry.fromPointXY(QgsPointXY(*at(x, y)))


def test_route():
    outcome = run("route", START=START, END=END)
    assert outcome.rows("length_m", "cost", "minutes") == [approx((660, 66, 1.1), rel=0.002)]
    assert outcome.shapes()[0].asPolyline()[0].x() == approx(10.0005)
    assert outcome.layer.crs().authid() == "EPSG:4326" and outcome.layer.renderer().symbol().width() > 1


def test_hints_name_the_dialog_s_fields():
    outcome = run("route", START=START, END="50,10 [EPSG:4326]")
    assert outcome.layer.featureCount() == 0 and "max_snap" not in outcome.log.warnings
    assert "Check the layer's CRS, or raise “Greatest distance to a road, in metres”." in outcome.log.warnings
    warnings = run("route", START=START, END=click(6, 0)).log.warnings
    assert "no route leads from “Start” to “End”" in warnings and "roadnet." not in warnings
    with pytest.raises(QgsProcessingException, match='network "nowhere" does not exist'):
        run("diagnose", NETWORK="nowhere")
    with pytest.raises(QgsProcessingException, match="At least two points"):
        run("route", START=START)


def test_stops():
    stops = points((4, 0), (2, 0), rank=[2, 1])
    assert cost("metres", (0, 0), (3, 0), STOPS=stops) == approx(7 * EAST, abs=0.5)
    assert cost("metres", (0, 0), (3, 0), STOPS=stops, STOP_ORDER="rank") == approx(5 * EAST, abs=0.5)
    assert run("route", NETWORK="metres", STOPS=stops).column("cost") == [approx(2 * EAST, abs=0.5)]


@pytest.mark.parametrize("barriers, blocks", [
    (lambda: points((1.5, 0.05)), 1), (lambda: lines([(1.5, -0.5), (1.5, 1.5)]), 2),
    (lambda: geojson("Polygon", [[[at(1.2, -1), at(1.8, 2.5), at(1.2, 2.5), at(1.8, -1), at(1.2, -1)]]]), 3),
    (lambda: points(None), 0)], ids=["point", "line", "invalid polygon", "nothing"])
def test_barriers(barriers, blocks):
    assert cost("metres", (0, 0), (3, 0), BARRIERS=barriers()) == approx(3 * EAST + 2 * blocks * NORTH, abs=0.5)


def test_alternatives():
    outcome = run("alternatives", START=click(0, 0), END=click(4, 4), COUNT=2)
    assert outcome.column("rank") == [1, 2] and outcome.legend() == ["1: 1.2 min", "2: 1.2 min"]
    assert not outcome.shapes()[0].equals(outcome.shapes()[1])


def test_directions():
    outcome = run("directions", START=click(0.5, 0), END=click(1, 0.5))
    assert outcome.column("instruction") == ["Depart on Street 0", "Turn left onto Avenue 1", "Arrive on Avenue 1"]
    assert "2. Turn left onto Avenue 1, 56 m" in outcome.log.notes


def test_trip():
    stops = points((4, 4), (2, 0), (0, 4), (4, 0), shop=list("cadb"))
    outcome = run("trip", also=["VISITS"], STOPS=stops, STOP_ID="shop", START=click(0, 0), END=click(0, 3),
                  ROUND_TRIP=False)
    assert outcome.column("stop_id", of="VISITS") == [None, *"abcd", None]
    assert outcome.rows("leg", "from_id", "to_id")[1] == (2, "a", "b")
    assert outcome.column("agg_cost")[-1] == approx((8 * EAST + 5 * NORTH) / 10, abs=0.1)
    outcome = run("trip", also=["VISITS"], STOPS=stops)
    assert outcome.column("to_id")[-1] == 0 and outcome.layers["VISITS"].featureCount() == 4
    with pytest.raises(QgsProcessingException, match="feature far of “Stops” is"):
        run("trip", STOPS=points((0, 0), FAR, shop=["near", "far"]), STOP_ID="shop")


def test_isochrones():
    outcome = run("isochrones", also=["REACHED"], ORIGIN=START, COSTS="30, 10", INWARDS=True)
    inner, outer = outcome.shapes()
    assert outer.contains(inner) and outer.area() > 2 * inner.area() and outcome.legend() == ["10 s", "30 s"]
    assert max(outcome.column("agg_cost", of="REACHED")) == approx(30)
    narrow, wide = (run("isochrones", ORIGIN=click(0, 0), COSTS="10", MARGIN=m).shapes()[0] for m in (10, 100))
    assert wide.contains(spot(-1, 0)) and not narrow.contains(spot(-1, 0))


def test_isochrones_of_a_layer():
    layer = {"ORIGINS": points((0, 0), FAR, (4, 4), None, school=list("abcd")), "ORIGIN_ID": "school", "COSTS": "5,10"}
    outcome = run("isochrones", **layer)
    assert outcome.rows("origin_id", "max_cost") == [("a", 5), ("a", 10), ("c", 5), ("c", 10)]
    assert "too far from any road (1): b." in outcome.log.warnings and "left out (1): d." in outcome.log.warnings
    both = run("isochrones", **layer, MERGE=True).shapes()
    assert len(both) == 2 and both[0].contains(spot(0, 0)) and both[0].contains(spot(4, 4))
    with pytest.raises(QgsProcessingException, match="Fill in one of “Point” and"):
        run("isochrones", **layer, ORIGIN=START)


def test_costs_in_units():
    outcome = run("isochrones", ORIGIN=START, COSTS="0.5, 15 min")
    assert outcome.rows("max_cost", "minutes") == [(30, 0.5), (900, 15)] and outcome.legend() == ["30 s", "15 min"]
    assert run("isochrones", NETWORK="metres", ORIGIN=START, COSTS="0.2;1.5km").legend() == ["200 m", "1.5 km"]
    for costs, message in ("5 km", "is in kilometres, but the costs"), ("soon", "takes numbers"), ("-5", "0 or more"):
        with pytest.raises(QgsProcessingException, match=message):
            run("isochrones", ORIGIN=START, COSTS=costs)


@pytest.mark.parametrize("making, legend", [
    ("SELECT roadnet.create_edges('unit_lines', 'unit')", "120 m"),
    ("SELECT roadnet.create_edges('unit_lines', 'unit', profile => 'foot')", "2 min"),
    ("SELECT roadnet.create_edges('unit_lines', 'unit', cost_column => 'toll')", "120"),
    ("CREATE TABLE unit AS SELECT id, source, target, geom FROM metres_edges", "120 m"),
    ("CREATE TABLE unit AS SELECT id, source, target, geom, cost AS travel_time FROM metres_edges", "120"),
    ("CREATE TABLE unit AS SELECT id, source, target, geom, cost AS travel_time, 1 osmid FROM metres_edges", "2 min"),
    ("CREATE TABLE unit AS TABLE metres_edges; COMMENT ON COLUMN unit.cost IS 'Minutes'", "120 min")])
def test_the_unit_of_a_network_that_was_made_in_sql(making, legend):
    sql(f"""DROP TABLE IF EXISTS unit, unit_lines CASCADE;
            CREATE TABLE unit_lines AS SELECT 'residential' AS highway, 3 AS toll, geom FROM metres_edges;
            {making}; SELECT roadnet.create_network('unit', 'unit')""")
    assert run("isochrones", NETWORK="unit", ORIGIN=START, COSTS="120").legend() == [legend]
    if legend == "120":
        with pytest.raises(QgsProcessingException, match="is not known"):
            run("isochrones", NETWORK="unit", ORIGIN=START, COSTS="2 min")


@pytest.mark.parametrize("cost, legend", [("NULL", "2 min"), ("'cost + 1'", "120")])
def test_a_variant_has_the_unit_of_its_base_only_with_its_costs(cost, legend):
    sql(f"""DROP TABLE IF EXISTS unit CASCADE; CREATE TABLE unit AS TABLE metres_edges;
            COMMENT ON COLUMN unit.cost IS 'Seconds'; SELECT roadnet.create_network('unit', 'unit');
            SELECT roadnet.create_variant('varied', 'unit', 'id > 0', {cost})""")
    assert run("isochrones", NETWORK="varied", ORIGIN=START, COSTS="120").legend() == [legend]


@pytest.fixture
def pairs():
    return {"STARTS": points((0, -0.1), (4, 4), FAR, home=list("xyz")), "START_ID": "home",
            "ENDS": points((4, 3), (1, 0), code=[70, 80]), "END_ID": "code"}


def test_matrix(pairs, home):
    outcome = run("cost_matrix", **pairs, OUTPUT=str(home / "matrix.gpkg"))
    assert outcome.rows("start_fid", "end_fid") == [(start, end) for start in range(3) for end in range(2)]
    cells = {row[:2]: row[2:] for row in outcome.rows("start_id", "end_id", "agg_cost", "length_m", "start_offset_m")}
    assert cells["x", 80] == approx((EAST / 10, EAST, NORTH / 10), abs=0.05) and cells["z", 70] == (None, None, None)
    assert "2 of the 6 pairs have no route" in outcome.log.warnings
    assert run("cost_matrix", **pairs, LENGTHS=False).column("agg_cost") == outcome.column("agg_cost")


def test_nearest_facilities(pairs):
    outcome = run("nearest_facilities", also=["UNREACHED"], **pairs, COUNT=2)
    assert outcome.rows("start_id", "end_id", "rank") == [("x", 80, 1), ("x", 70, 2), ("y", 70, 1), ("y", 80, 2)]
    assert outcome.shapes()[1].length() == approx(0.007) and outcome.legend() == ["70", "80"]
    assert "reach no facility (1): z." in outcome.log.warnings and outcome.column("start_id", of="UNREACHED") == ["z"]
    outcome = run("nearest_facilities", **pairs, MAX_COST="10 s", OUTWARDS=True)
    assert outcome.rows("start_id", "end_id") == [("x", 80)] and "(2): y, z." in outcome.log.warnings
    assert outcome.shapes()[0].asPolyline()[0].x() == approx(10.001)


def test_matching_tracks():
    path = [(0.2, 0.02), (0.8, -0.03), (1.6, 0.03), (2.03, 0.5), (1.97, 1.5)]
    outcome = run("match_tracks", also=["POINTS"], TRACKS=lines(path, [FAR, (5001, 5000)], van=["a", "b"]),
                  TRACK_ID="van")
    assert outcome.rows("track_id", "seq", "part", "forward") == [("a", seq, 1, True) for seq in range(1, 5)]
    assert "match no road (1): b." in outcome.log.warnings
    assert max(outcome.column("distance", of="POINTS")[:5]) < 4
    times = [f"2026-03-02T08:00:{10 * i:02}" for i in range(5)]
    backwards = run("match_tracks", TRACKS=points(*path, time=times[::-1]), TIME="time")
    assert backwards.rows("edge", "forward") == [(edge, False) for edge in outcome.column("edge")[::-1]]
