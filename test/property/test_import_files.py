"""roadnet-import reads a map as the usual tools write it, or says why not."""
import bz2
import gzip
import lzma
import re

import pytest

from osm_files import OsmMap, grid, run_import, run_tool

ROAD = '<tag k="highway" v="residential"/>'
NODES = '<node id="1" lat="50" lon="10"/><node id="2" lat="50" lon="10.01"/><node id="3" lat="50.01" lon="10"/>'


def way(number, nodes, attributes="", tags=ROAD):
    return f'<way id="{number}" {attributes}>' + "".join(f'<nd ref="{node}"/>' for node in nodes) + f"{tags}</way>"


def write(path, *elements):
    path.write_text("\n".join(['<osm version="0.6">', *elements, "</osm>"]), encoding="utf-8")
    return path


def content(db):
    return db.rows("TABLE m_edges ORDER BY id"), db.rows("TABLE m_car_turns ORDER BY path")


@pytest.fixture
def town(tmp_path):
    streets = grid(4).node(202, "barrier=bollard").way(200, [404, 405, 505], "highway=primary name=Große")
    return streets.restriction("restriction=no_right_turn", [4], 404, [104]).write(tmp_path / "town.osm")


@pytest.fixture
def assert_same_map(db, town):
    """Checks that a file gives what the plain one does."""
    summary = run_import(db, town)
    assert "1 turn restrictions, 1 barriers" in summary
    expected = content(db)

    def check(path):
        db.run("DROP TABLE m_edges, m_car_turns CASCADE")
        assert run_import(db, path) == summary
        assert content(db) == expected
    return check


@pytest.mark.parametrize("command, form", [
    ("cat", "pbf,pbf_compression=lz4"), ("cat", "pbf,pbf_dense_nodes=false,pbf_compression=none"), ("cat", "opl"),
    ("cat", "opl.bz2"), ("add-locations-to-ways", "pbf"), ("add-locations-to-ways", "osm"),
    ("add-locations-to-ways", "opl")])
def test_what_osmium_writes(assert_same_map, town, tmp_path, command, form):
    run_tool("osmium", command, town, "-f", form, "-o", tmp_path / "misnamed")
    assert_same_map(tmp_path / "misnamed")


def test_o5m(db, assert_same_map, town, tmp_path):
    path = tmp_path / "town.o5m"
    run_tool("osmium", "sort", town, "-o", tmp_path / "sorted.pbf")
    run_tool("osmconvert", tmp_path / "sorted.pbf", f"-o={path}")
    assert_same_map(path)
    whole = path.read_bytes()
    path.write_bytes(gzip.compress(whole))
    assert_same_map(path)
    path.write_bytes(whole[:whole.rindex(b"\xff\x12")])  # just before the relations
    assert "truncated" in run_import(db, path, "--replace", status=1)


def test_overpass_with_geometry(assert_same_map, town):
    text = town.read_text(encoding="utf-8")
    places = dict(re.findall(r'<node id="(\d+)" ([^>]*)>', text))
    text = re.sub(r'<nd ref="(\d+)"', lambda found: f"{found[0]} {places[found[1]]}", text)
    text = re.sub(r"<node [^>]*></node>", '<note>ODbL</note><meta osm_base="2026-01-01T00:00:00Z"/>', text)
    text = re.sub(r"<way [^>]*>", r'\g<0><bounds minlat="0" maxlat="1"/><center lat="0" lon="0"/>', text)
    text = re.sub(r'(<member type="way"[^>]*)/>', r'\1><nd lat="1" lon="1"/></member>', text)
    town.write_text(text.replace("</osm>", "<remark> runtime remark: Timeout is 9 </remark></osm>"), encoding="utf-8")
    assert_same_map(town)


def test_repeats_that_agree(assert_same_map, town):
    """As in joined extracts, and after Overpass's "out; >; out skel"."""
    objects = town.read_text(encoding="utf-8").split("\n")[2:-1]
    bare = [re.sub("<tag [^>]*>", "", line) for line in objects]
    assert_same_map(write(town, *bare, *reversed(objects), *objects, *bare))


def test_metadata_that_a_map_has_no_use_for(assert_same_map, town):
    metadata = 'uid="5000000000" changeset="-7" timestamp="2026-01-01 00:00:00+01:00" id='
    town.write_text(town.read_text(encoding="utf-8").replace("id=", metadata), encoding="utf-8")
    assert_same_map(town)


@pytest.mark.parametrize("encoding, name", [("UTF-16", "Łódź"), ("ISO-8859-1", "Große"), ("windows-1252", "€’ŒŸé")])
def test_declared_encodings(db, tmp_path, encoding, name):
    path = OsmMap().way(1, [101, 102], {"highway": "primary", "name": name}).write(tmp_path / "m.osm")
    path.write_text(path.read_text(encoding="utf-8").replace("UTF-8", encoding), encoding=encoding)
    run_import(db, path)
    assert db.value("SELECT name FROM m_edges") == name


@pytest.mark.parametrize("deleted", ["action='delete' visible='true'", "visible='false'"])
def test_what_an_editor_deleted(db, tmp_path, deleted):
    restriction = (f'<relation id="1" {deleted}><member type="way" ref="-7" role="from"/>'
                   '<member type="node" ref="2" role="via"/><member type="way" ref="11" role="to"/>'
                   '<tag k="type" v="restriction"/><tag k="restriction" v="no_left_turn"/></relation>')
    run_import(db, write(tmp_path / "edited.osm", "<node id='-5' action='modify' lat='49.99900000001' lon='10.005'/>",
                         NODES, f"<node id='4' {deleted} lat='50.02' lon='10'/>",
                         way(-7, [1, -5, 2], "action='modify'"), way(10, [1, 2], deleted), way(11, [2, 3, 4]),
                         restriction))
    assert db.rows("SELECT osm_id, source, target FROM m_edges ORDER BY 1") == [(-7, 1, 2), (11, 2, 3)]
    assert db.rows("TABLE m_car_turns") == []


@pytest.mark.parametrize("form", ["osm", "pbf"])
@pytest.mark.parametrize("newer, named", [
    (way(10, [], 'version="2" visible="false"', ""), "way 10"), (way(10, [1, 2], 'version="2"', ""), "way 10"),
    (way(10, [1, 3]), "way 10"), (way(10, [1, 2], "", ROAD + '<tag k="oneway" v="yes"/>'), "way 10"),
    ('<node id="2" lat="50" lon="10.02"/>', "node 2")], ids=["deleted", "untagged", "nodes", "tags", "moved"])
def test_two_versions_of_an_object(db, tmp_path, form, newer, named):
    path = write(tmp_path / "two.osm", NODES, way(10, [1, 2], 'version="1"'), way(11, [2, 3]), newer)
    if form == "pbf":
        run_tool("osmium", "cat", path, "-o", path := tmp_path / "two.pbf")
    message = run_import(db, path, status=1)
    assert f"several versions of {named}" in message and "time-filter" in message


def test_refusals_name_their_cause(db, town, tmp_path):
    plain = town.read_bytes()
    run_tool("osmium", "cat", town, "-o", tmp_path / "town.pbf")
    run_tool("osmium", "cat", town, "-o", tmp_path / "town.osh.pbf")
    run_tool("osmium", "cat", town, "-o", tmp_path / "town.opl")
    for cause, data in [
            ("Query timed out", plain.replace(b"</osm>", b"<remark> runtime error: Query timed out </remark></osm>")),
            ("is incomplete", plain.replace(b"</osm>", b"<error>Lost the database</error></osm>")),
            ("lacks the nodes of 9 of its 9 roads", re.sub(b"<node.*", b"", plain)),
            ("ids of the nodes of way 1", re.sub(b'<nd ref="[0-9]*"', b'<nd lat="1" lon="1"', plain)),
            ("no place on the earth", plain.replace(b'<nd ref="101"', b'<nd ref="101" lat="91" lon="1"')),
            ("line 3: ", plain.replace(b'lon="0.001"', b'lon="0,001"')),
            ("entities", b'<!DOCTYPE osm [<!ENTITY a "b">]><osm version="0.6"/>'),
            ("changes or history", b'<osmChange version="0.6"/>'),
            ("changes or history", b'<osm version="0.6"><action type="create"/></osm>'),
            ("changes or history", (tmp_path / "town.osh.pbf").read_bytes()),
            ("truncated", (tmp_path / "town.opl").read_bytes()[:-3]),
            ("[out:xml]", b'{"version": 0.6, "elements": []}'), ("<html>", b"<html>Too many requests</html>"),
            ("not an OpenStreetMap file", bz2.compress(b"id,source")), ("packed with xz", lzma.compress(plain)),
            ("packed with gzip", gzip.compress((tmp_path / "town.pbf").read_bytes()))]:
        town.write_bytes(data)
        assert cause in run_import(db, town, status=1)


def test_a_file_that_lacks_most_nodes(db, tmp_path):
    streets = OsmMap().way(1, [101, 102]).way(2, [102, 103]).way(3, [103, 104])
    path = streets.write(tmp_path / "m.osm", without_nodes=[103])
    assert "lacks the nodes of 2 of its 3 roads" in run_import(db, path, status=1)
    assert "1 edges" in run_import(db, path, "--allow-loss")
