"""Build network, Import OpenStreetMap, Diagnose and Drop network."""
import datetime
import shutil
from pathlib import Path

import pytest
from harness import EAST, NORTH, at, click, cost, geojson, lines, points, run, sql, tables, town
from pytest import approx
from qgis.core import (QgsCoordinateReferenceSystem, QgsCoordinateTransform, QgsFeature, QgsGeometry, QgsPointXY,
                       QgsProcessingException, QgsProject, QgsVectorLayer)


def build(name, roads, **parameters):
    return run("build_network", NETWORK=name, ROADS=roads, **parameters)


def fails(message, name, roads, **parameters):
    before = tables()
    with pytest.raises(QgsProcessingException, match=message):
        build(name, roads, **parameters)
    assert tables() == before


def memory_lines(crs, *shapes):
    layer = QgsVectorLayer("LineString", "roads", "memory")
    layer.setCrs(crs)
    for shape in shapes:
        feature = QgsFeature()
        feature.setGeometry(shape)
        layer.dataProvider().addFeature(feature)
    return layer


def test_replacing_keeps_the_table_s_name_and_grants():
    build("twice", town())
    fails("already exists. Choose another name, or tick “Replace the network", "twice", town())
    sql("GRANT SELECT ON twice_edges TO PUBLIC")
    before = tables()
    outcome = build("twice", town(), DEFAULT_SPEED=3.6 * 2, REPLACE=True)
    assert tables() == before and "roadnet_" not in outcome.log.notes and not outcome.log.warnings
    assert sql("SELECT has_table_privilege('pg_monitor', 'twice_edges', 'SELECT')") == [(True,)]
    assert sql("SELECT to_regclass('twice_edges_pkey') IS NOT NULL") == [(True,)]
    assert cost("twice", (0, 0), (1, 0)) == approx(EAST / 2, abs=0.1)
    sql("UPDATE twice_edges SET cost = 2 * cost")
    assert cost("twice", (0, 0), (1, 0)) == approx(EAST, abs=0.1)


def test_replacing_loses_nothing_that_is_not_the_network_s():
    build("kept", town())
    fails("unknown one-way code", "kept", town(oneway="?"), REPLACE=True)
    sql("CREATE VIEW over_kept AS SELECT id FROM kept_edges")
    fails("the view over_kept uses it", "kept", town(), REPLACE=True, DEFAULT_SPEED=5)
    sql("SELECT roadnet.create_network('kept too', 'kept_edges')")
    fails('network "kept too" uses it', "kept", town(), REPLACE=True)
    assert cost("kept", (0, 0), (1, 0)) == approx(EAST, abs=0.1)
    sql("CREATE TABLE mine_edges (a int)")
    fails('"mine_edges" already exists. Choose another name.', "mine", town(), REPLACE=True)
    fails("“Schema for the edge table”: there is no", "lost", town(), SCHEMA="nowhere")
    fails("the layer has no lines", "lost", points((0, 0)))


def test_dropping():
    build("gone", town())
    run("drop_network", NETWORK="gone")
    assert "gone_edges" in tables() and not sql("SELECT 1 FROM roadnet.networks WHERE name = 'gone'")
    build("gone", town(), REPLACE=True)
    sql("SELECT roadnet.create_network('last', 'gone_edges')")
    assert 'network "last" uses it' in run("drop_network", NETWORK="gone", TABLES=True).log.warnings
    run("drop_network", NETWORK="last", TABLES=True)
    assert "gone_edges" not in tables()


@pytest.mark.parametrize("definition, longitude, latitude", [
    ("IGNF:LAMB93", 2.35, 48.85), ("ESRI:102718", -73.98, 40.75), ("EPSG:2263", -73.98, 40.75),
    ("PROJ:+proj=tmerc +lat_0=47 +lon_0=11.3 +ellps=GRS80 +units=ft", 11.4, 47.2)])
def test_any_crs(definition, longitude, latitude):
    crs, degrees = QgsCoordinateReferenceSystem(definition), QgsCoordinateReferenceSystem("EPSG:4326")
    into_crs = QgsCoordinateTransform(degrees, crs, QgsProject.instance())
    ends = [into_crs.transform(QgsPointXY(longitude, latitude + north)) for north in (0, 0.01)]
    build(definition, memory_lines(crs, QgsGeometry.fromPolylineXY(ends)))
    outcome = run("route", NETWORK=definition, START=f"{longitude},{latitude + 0.002} [EPSG:4326]",
                  END=f"{ends[1].x()},{ends[1].y()} [{definition}]")
    assert outcome.rows("cost", "length_m") == [approx((889, 889), abs=2)]
    back = QgsCoordinateTransform(outcome.layer.crs(), degrees, QgsProject.instance())
    assert back.transform(outcome.shapes()[0].asPolyline()[0]).y() == approx(latitude + 0.002, abs=1e-5)


def test_a_network_in_an_srid_of_the_database_s_own():
    sql("""INSERT INTO spatial_ref_sys (srid, proj4text)
           VALUES (990001, '+proj=tmerc +lat_0=50 +lon_0=10 +ellps=GRS80');
           CREATE TABLE local AS SELECT id, source, target, ST_Transform(geom, 990001) AS geom FROM metres_edges;
           SELECT roadnet.create_network('local', 'local', directed => false)""")
    assert cost("local", (0, 0), (1, 1)) == approx(EAST + NORTH, abs=0.2)


def test_a_layer_without_a_crs():
    roads = memory_lines(QgsCoordinateReferenceSystem(), QgsGeometry.fromWkt("LINESTRING(0 0, 500 0)"))
    assert "have no CRS, so lengths are in their own units" in build("bare", roads).log.notes
    assert run("route", NETWORK="bare", START="100,5", END="400,5").column("cost") == [approx(300)]


def test_fields_of_every_kind():
    long_names = {"x" * 70 + ending: ending for ending in "ab"}
    build("fields", lines([(0, 0), (1, 0)], nested=[{"a": {"b": [1, "it's"]}}], words=[["p", "q\\"]], counts=[[1, 2]],
                          day="2026-03-02", moment="2026-03-02T08:00:00", flag=True, xmin=3, ID=7, big=2**40,
                          nothing=[None], roadnet_geom="%s", **long_names))
    assert sql('SELECT nested, words, counts, day, moment, flag, xmin_, "line_ID", big, nothing FROM fields_edges') == [
        ({"a": {"b": [1, "it's"]}}, ["p", "q\\"], [1, 2], datetime.date(2026, 3, 2), datetime.datetime(2026, 3, 2, 8),
         True, 3, 7, 2**40, None)]


def test_a_profile_reads_nested_fields():
    roads = lines([(0, 0), (1, 0)], [(1, 0), (2, 0)], [(2, 0), (3, 0)],
                  highway=["primary", ["primary", "service"], "steps"])
    first, second = build("merged ways", roads, PROFILE=1).column("cost")
    assert second > 2 * first

    def ends(*names):
        return [{"connector_id": name, "at": place} for name, place in zip(names, (0.0, 1.0))]

    denied = [{"access_type": "denied", "when": {"heading": "backward"}}]
    roads = lines([(0, 0), (1, 0)], [(1, 0), (2, 0)], id=["a", "b"], subtype="road", **{"class": "residential"},
                  connectors=[ends("p", "q"), ends("q", "r")], access_restrictions=[denied, None])
    assert [back > 0 for back in build("overture", roads, PROFILE=1).column("reverse_cost")] == [False, True]


def test_curves_heights_and_missing_shapes():
    roads = QgsVectorLayer("CompoundCurveZ?crs=EPSG:25832", "roads", "memory")
    for wkt in "COMPOUNDCURVE Z(CIRCULARSTRING Z(500000 5500000 1, 500100 5500100 2, 500200 5500000 3))", "":
        feature = QgsFeature()
        feature.setGeometry(QgsGeometry.fromWkt(wkt))
        roads.dataProvider().addFeature(feature)
    outcome = build("curved", roads)
    assert outcome.column("cost") == [approx(314, abs=1)] and "skipped 1 geometries" in outcome.log.warnings


def test_direction_codes():
    roads = lines(*([(x, 0), (x + 1, 0)] for x in range(4)), sens=["Direct", "Inverse", "Deux, sens", "Rien"])
    assert "Likely columns: sens. Choose one as “One-way field”" in build("codes", roads).log.notes
    fails("Say what each means with “Codes for one-way as drawn”, “Codes", "codes 2", roads, ONEWAY="sens")
    outcome = build("codes", roads, REPLACE=True, ONEWAY="sens", FORWARD_VALUES="Direct", BACKWARD_VALUES="x, Inverse",
                    BOTH_VALUES='"Deux, sens"', CLOSED_VALUES="Rien")
    assert [(a > 0, b > 0) for a, b in outcome.rows("cost", "reverse_cost")] == [(1, 0), (0, 1), (1, 1), (0, 0)]
    assert build("walked", lines([(0, 0), (1, 0)], oneway="yes"), TWO_WAY=True).column("reverse_cost")[0] > 0


@pytest.mark.parametrize("roads, hint", [
    (lambda: lines([(0, 0), (1, 0)], [(1, 0), (2, 0)], oneway=["T", "F"]),
     "For booleans put T in “Codes for one-way as drawn” and F in “Codes for both ways”."),
    (lambda: lines(*([(x, 0), (x + 0.9, 0)] for x in range(30))),
     "see the algorithm Diagnose, and try “Join ends within, in metres” or “Join lines where they cross”."),
    (lambda: memory_lines(QgsCoordinateReferenceSystem(), QgsGeometry.fromWkt("LINESTRING(2 48, 2.001 48)")),
     "Lengths and other distances would be in degrees too.\nSet the layer's CRS, and start again.")],
    ids=["booleans", "gaps", "degrees"])
def test_advice_is_put_for_the_dialog(roads, hint):
    assert hint in build("advised", roads(), REPLACE=True).log.warnings


def test_speeds_and_costs():
    roads = lines([(0, 0), (1, 0)], [(1, 0), (2, 0)], kmh=[36, None], time=[2, 3])
    outcome = build("speeds", roads, SPEED="kmh", DEFAULT_SPEED=18)
    assert outcome.column("cost") == approx([EAST / 10, EAST / 5], abs=0.01)
    assert "Fill in “Default speed, in km/h” to choose another" in outcome.log.warnings
    build("own costs", roads, COST="time", COST_UNIT=1)
    assert run("isochrones", NETWORK="own costs", ORIGIN=click(0, 0), COSTS="90 s").column("max_cost") == [1.5]
    fails("both “Cost field” and “Speed field, in km/h” say", "both", roads, COST="time", SPEED="kmh")
    fails('“Speed field, in km/h”: “Roads” has no field "mph"', "both", roads, SPEED="mph")


@pytest.mark.parametrize("options, edges", [
    ({"SHARED_POINTS": False}, 4), ({}, 5), ({"CROSSINGS": True}, 7), ({"TOLERANCE": 2}, 6)])
def test_what_is_joined(options, edges):
    roads = lines([(0, 0), (1, 0), (4, 0)], [(1, 0), (1, 1)], [(2, -1), (2, 1)], [(3, 0.01), (3, 1)])
    assert build("joined", roads, REPLACE=True, **options).layer.featureCount() == edges


def test_node_fields():
    roads = lines([(0, 0), (1, 0)], [(1, 0), (2, 0)], from_node=["a", "c"], to_node=["b", "d"])
    build("nodes", roads, SOURCE="from_node", TARGET="to_node")
    assert cost("nodes", (-1, 0), (5, 0)) is None
    build("nodes", roads, FIND_NODE_IDS=False, REPLACE=True)
    assert cost("nodes", (-1, 0), (5, 0)) == approx(2 * EAST, abs=0.1)


def test_a_turn_layer():
    # A street with a side road, and a way round by which that can be entered from the other side.
    roads = lines([(0, 0), (1, 0)], [(1, 0), (2, 0), (2, -1), (1, -1), (1, 0)], [(1, 0), (1, 1)], id=["a", "b", "c"])
    fields = {"ROAD_ID": "id", "TURN_FROM": "leaves", "TURN_TO": "enters", "TURN_COST": "delay", "REPLACE": True}
    turns = geojson("Point", [None, None], leaves=["a", "a"], enters=["c", "z"], delay=[None, None])
    outcome = build("turning", roads, TURNS=turns, **fields)
    assert "whose roads are unknown or do not meet, and which are passed over (1): 1." in outcome.log.warnings
    assert cost("turning", (0, 0), (1, 1)) > 2.9 * EAST + NORTH
    build("turning", roads, TURNS=geojson("Point", [None], leaves="a", enters="c", delay=15), **fields)
    assert cost("turning", (0, 0), (1, 1)) == approx(EAST + NORTH + 15, abs=0.2)
    fails("With a turn layer, choose “Id field of the roads", "turning", roads, TURNS=turns, REPLACE=True)
    build("turning", roads, REPLACE=True)
    assert cost("turning", (0, 0), (1, 1)) == approx(EAST + NORTH, abs=0.2) and "turning_edges_turns" not in tables()


def test_a_turn_s_geometry_picks_the_junction():
    roads = lines([(0, 0), (1, 0), (3, 0), (4, 0)], [(1, 0), (2, 1), (3, 0)], code=[1, 2], oneway=["yes", "no"])
    fields = {"ROAD_ID": "code", "TURN_FROM": "a", "TURN_TO": "b", "REPLACE": True}
    assert "fit several turns" in build("forks", roads, TURNS=points(None, a="1", b=2.0), **fields).log.warnings
    assert not build("forks", roads, TURNS=points((1.1, 0), a="1", b=2.0), **fields).log.warnings
    assert cost("forks", (0, 0), (2, 1)) == approx(3 * EAST + 132.3, abs=0.5)


@pytest.fixture(scope="module")
def osm_file(home):
    """A block whose south side is one-way, with a footpath and a railway across it, and a banned turn."""
    nodes = {1: (0, 0), 2: (2, 0), 3: (2, 1), 4: (0, 1), 5: (3, 0), 6: (2, -1)}
    ways = {1: ([1, 2], "highway=residential oneway=yes"), 2: ([2, 3, 4, 1], "highway=residential"),
            3: ([1, 3], "highway=footway"), 4: ([2, 4], "railway=rail"), 5: ([2, 5], "highway=residential"),
            6: ([2, 6], "highway=residential")}

    def tags(pairs):
        return "".join('<tag k="{}" v="{}"/>'.format(*pair.split("=")) for pair in pairs.split())

    file = home / "block.osm"
    file.write_text("\n".join([
        '<?xml version="1.0"?>', '<osm version="0.6">',
        *('<node id="{}" lon="{}" lat="{}"/>'.format(node, *at(*place)) for node, place in nodes.items()),
        *(f'<way id="{way}">' + "".join(f'<nd ref="{node}"/>' for node in path) + tags(pairs) + "</way>"
          for way, (path, pairs) in ways.items()),
        '<relation id="1"><member type="way" ref="1" role="from"/><member type="node" ref="2" role="via"/>'
        f'<member type="way" ref="6" role="to"/>{tags("type=restriction restriction=no_right_turn")}</relation>',
        "</osm>"]))
    return str(file)


def metres(network, start, end):
    return run("route", NETWORK=network, START=click(*start), END=click(*end)).column("length_m")[0]


def test_a_profile_makes_openstreetmap_s_lines_legal(osm_file):
    roads = f"{osm_file}|layername=lines"
    assert "For legal routes, choose a “Profile, for" in build("raw", roads).log.warnings
    assert "Its costs are seconds" in build("driven", roads, PROFILE=1).log.notes
    assert metres("driven", (2, 0), (0, 0)) == approx(2 * EAST + 2 * NORTH, abs=1)


@pytest.mark.parametrize("has_program", [True, False])
def test_importing(osm_file, has_program, monkeypatch):
    assert shutil.which("roadnet-import")
    if not has_program:
        monkeypatch.setenv("PATH", "")
    name = f"block {has_program}"
    parameters = {"NETWORK": name, "FILE": osm_file, "PROFILES": [0, 2]}
    outcome = run("import_osm", **parameters)
    assert outcome.results["NETWORK"] == f"{name}_car" and outcome.layer.featureCount() >= 4
    assert ("will lack turn restrictions" in outcome.log.warnings) != has_program
    assert metres(f"{name}_car", (2, 0), (0, 0)) == approx(2 * EAST + 2 * NORTH, abs=1)
    assert metres(f"{name}_foot", (0, 0), (2, 1)) == approx(181.5, abs=1)
    assert metres(f"{name}_car", (1.5, 0), (2, -1)) == approx((2.5 if has_program else 0.5) * EAST + NORTH, abs=1)
    assert run("isochrones", NETWORK=f"{name}_foot", ORIGIN=click(0, 0), COSTS="1 min").column("max_cost") == [60]
    with pytest.raises(QgsProcessingException, match="[Tt]ick “Replace the network"):
        run("import_osm", **parameters)
    run("import_osm", **parameters, REPLACE=True)


def test_a_map_of_another_place_replaces_one_only_if_that_is_meant(osm_file, home):
    elsewhere = home / "elsewhere.osm"
    elsewhere.write_text(Path(osm_file).read_text().replace('lon="', 'lon="-').replace('<way id="', '<way id="9'))
    run("import_osm", NETWORK="moved", FILE=osm_file, PROFILES=[0])
    parameters = {"NETWORK": "moved", "FILE": str(elsewhere), "PROFILES": [0], "REPLACE": True}
    with pytest.raises(QgsProcessingException, match="tick “Go on although"):
        run("import_osm", **parameters)
    run("import_osm", **parameters, ALLOW_LOSS=True)


def test_diagnose():
    assert run("diagnose").column("problem") == ["island", "near miss"]
    assert run("diagnose", TOLERANCE=0.1).column("problem") == ["island"]
