"""What roadnet-import makes of a map."""
import re

import psycopg2
import pytest

from osm_files import OsmMap, grid, run_import

MODES = ["car", "bike", "foot"]


@pytest.fixture
def load(db, tmp_path):
    return lambda streets, **how: run_import(db, streets.write(tmp_path / "m.osm", **how), "--profile", ",".join(MODES))


def nodes(db, mode, start, end):
    return [row.node for row in db.rows("SELECT node FROM roadnet.shortest_path(%s, %s, %s)", f"m_{mode}", start, end)]


def who_goes(db, *path):
    return " ".join(mode for mode in MODES if nodes(db, mode, path[0], path[-1]) == list(path))


def crossroads():
    """Ways from the west (1), north (2), east (3) and south (4) end at 505. Each is a dead end."""
    return OsmMap().way(1, [405, 505]).way(2, [506, 505]).way(3, [605, 505]).way(4, [504, 505])


def test_the_table(db, load):
    name = 'Rua "d\'Água" \\ \t1'
    streets = OsmMap().way(7, [101, 201, 301, 401], {"highway": "primary", "maxspeed": "36", "name": name})
    summary = load(streets.way(8, [301, 302]).way(9, [200, 202], "highway=primary bridge=yes")
                   .way(10, [101, 102], "railway=rail").way(11, [101, 103], "highway=construction"))
    assert db.rows("SELECT osm_id, source, target, name, highway, ST_NPoints(geom) FROM m_edges ORDER BY id") == [
        (7, 101, 301, name, "primary", 3), (7, 301, 401, name, "primary", 2), (8, 301, 302, None, "residential", 2),
        (9, 200, 202, None, "primary", 2)]
    assert db.value("SELECT tags ->> 'name' FROM m_edges WHERE id = 1") == name
    assert db.value("SELECT max(abs(length_m / ST_Length(geom::geography) - 1)) FROM m_edges") < 1e-8
    assert db.value("SELECT roadnet.distance('m_car', 101, 401)") == 33.375  # 33.396, in sixteenths
    assert "4 edges from 3 ways" in summary and "no profile may use them: 1" in summary
    assert db.rows(re.search("SELECT .*;", summary)[0])[0].cost > 0
    assert db.rows("SELECT network FROM roadnet.network_turns") == [("m_car",)]


@pytest.mark.parametrize("tags, turning, straight", [
    ("restriction=no_left_turn", "foot", "car bike foot"),
    ("restriction=only_left_turn", "car bike foot", "foot"),
    ("restriction=no_left_turn except=psv;bicycle", "bike foot", "car bike foot"),
    ("restriction:hgv=no_left_turn", "car bike foot", "car bike foot"),
    ("restriction:bicycle=no_left_turn", "car foot", "car bike foot"),
    ("type=restriction:motorcar restriction=no_left_turn", "bike foot", "car bike foot"),
    ("restriction:foot=no_left_turn", "car bike", "car bike foot"),
    ("restriction:conditional=no_left_turn@(07:00-09:00)", "foot", "car bike foot")])
def test_restrictions_at_a_node(db, load, tags, turning, straight):
    load(crossroads().restriction(tags, [1], 505, [2]))
    assert (who_goes(db, 405, 505, 506), who_goes(db, 405, 505, 605)) == (turning, straight)
    assert who_goes(db, 506, 505, 405) == "car bike foot"


def test_no_entry_and_no_exit(db, load):
    load(crossroads().restriction("restriction=no_entry", [1, 3], 505, [2])
         .restriction("restriction=no_exit", [4], 505, [1, 3]))
    assert [who_goes(db, start, 505, end) for start, end in [(405, 506), (605, 506), (504, 405), (504, 605)]] == [
        "foot"] * 4
    assert who_goes(db, 504, 505, 506) == "car bike foot"


ARMS = {"W": 405, "N": 506, "E": 605, "S": 504}
ONE_WAY = "highway=residential oneway=yes"


@pytest.mark.parametrize("ways, value, from_ways, to_ways, banned", [
    # A way of two arms runs on through the junction. A ">" makes it one-way.
    ("WE N S", "no_left_turn", "WE", "N", "WN"), ("WE N S", "no_right_turn", "WE", "N", "EN"),
    ("WE N S", "only_left_turn", "WE", "N", "WE WS"), ("W E NS", "no_left_turn", "W", "NS", "WN"),
    ("W E NS", "only_right_turn", "W", "NS", "WE WN"), ("WE> NS", "no_left_turn", "WE>", "NS", "WN"),
    ("WE> NS", "only_straight_on", "WE>", "WE>", "WN WS"), ("WE> N S", "no_straight_on", "WE>", "N", "WN"),
    ("W N E S", "no_left_turn", "W E", "N", "WN"), ("W N E S", "no_left_turn", "W E", "N S", "ES WN"),
    ("W N E S", "only_straight_on", "W N", "E", "WN WS"), ("W N E S", "no_left_turn", "W W", "S", "WS"),
    ("WE N S", "no_entry", "WE", "N", "EN WN"), ("WE N S", "no_exit", "N", "WE", "NE NW"),
    # Two turns fit, or none.
    ("WE NS", "no_left_turn", "WE", "NS", None), ("WE NS", "only_left_turn", "WE", "NS", None),
    ("WE NS", "no_straight_on", "WE", "WE", None), ("WE N S", "only_straight_on", "WE", "N", None),
    ("W E NS", "no_entry", "W", "NS", None), ("W E NS>", "no_left_turn", "W", "NS>", None),
    ("WE N S", "only_left_turn", "WE", "beyond", None)])
def test_restrictions_that_fit_several_turns(db, tmp_path, ways, value, from_ways, to_ways, banned):
    streets = OsmMap()
    numbers = {name: number for number, name in enumerate([*ways.split(), "beyond"], 1)}
    for name in ways.split():
        first, *rest = [ARMS[arm] for arm in name.rstrip(">")]
        streets.way(numbers[name], [first, 505, *rest], ONE_WAY if ">" in name else "highway=residential")
    streets.restriction(f"restriction={value}", [numbers[name] for name in from_ways.split()], 505,
                        [numbers[name] for name in to_ways.split()])
    summary = run_import(db, streets.write(tmp_path / "m.osm"))
    arm_of = {node: arm for arm, node in ARMS.items()}
    bans = db.rows("SELECT a.source + a.target - 505 AS a, b.source + b.target - 505 AS b FROM m_car_turns "
                   "JOIN m_edges a ON a.id = path[1] JOIN m_edges b ON b.id = path[2] WHERE a.id <> b.id")
    assert sorted(arm_of[start] + arm_of[end] for start, end in bans) == (banned or "").split()
    assert f"which turn they mean: {int(banned is None)}" in summary


def test_a_hairpin_is_a_turn_to_the_side(db, load):
    load(OsmMap().way(1, [101, 901, 1001]).way(2, [901, 102]).restriction("restriction=no_left_turn", [1], 901, [2]))
    assert (who_goes(db, 101, 901, 102), who_goes(db, 1001, 901, 102)) == ("foot", "car bike foot")


def test_a_restriction_via_a_way_between_roads_that_run_on(db, load):
    load(OsmMap().way(1, [101, 201, 301]).way(2, [201, 202]).way(3, [102, 202, 302])
         .restriction("restriction=only_u_turn", [1], [2], [3]).way(4, [105, 205]).way(5, [205, 206])
         .way(6, [106, 206, 306]).restriction("restriction=no_u_turn", [4], [5], [6]))
    assert who_goes(db, 101, 201, 301) == who_goes(db, 301, 201, 101) == "car bike foot"
    assert (who_goes(db, 105, 205, 206, 106), who_goes(db, 105, 205, 206, 306)) == ("foot", "car bike foot")


def test_ways_that_meet_at_both_ends(db, load):
    streets = OsmMap().way(1, [101, 202, 301]).way(2, [101, 200, 301]).way(3, [101, 1])
    load(streets.restriction("restriction=no_right_turn", [1], 301, [2]))
    assert nodes(db, "car", 202, 200) == [202, 101, 200]


def test_all_the_way_round_a_roundabout(db, load):
    streets = OsmMap().way(1, [101, 201]).way(2, [201, 202]).way(3, [201, 301]).way(5, [501, 601, 701])
    load(streets.way(4, [301, 400, 501, 402, 301], "highway=primary junction=roundabout")
         .restriction("restriction=no_left_turn", [1], 201, [2]))
    assert nodes(db, "car", 101, 202) == [101, 201, 301, 400, 501, 402, 301, 201, 202]


def test_a_banned_u_turn_leaves_the_dead_end_at_the_other_end(db, load):
    load(OsmMap().way(1, [101, 201]).way(2, [201, 301]).way(3, [201, 202])
         .restriction("restriction=no_u_turn", [3], 201, [3]).restriction("restriction=no_straight_on", [1], 201, [2]))
    assert nodes(db, "car", 101, 301) == [101, 201, 202, 201, 301]


def test_a_banned_u_turn_at_a_dead_end(db, load):
    load(OsmMap().way(1, [101, 201]).way(2, [201, 301]).way(3, [201, 202])
         .restriction("restriction=no_u_turn", [3], 202, [3]).restriction("restriction=no_straight_on", [1], 201, [2]))
    assert nodes(db, "car", 101, 301) == []


@pytest.mark.parametrize("value, allowed", [("no_left_turn", [501, 202, 302]), ("only_left_turn", [402])])
def test_restrictions_via_ways(db, load, value, allowed):
    streets = OsmMap().way(1, [101, 201]).way(2, [201, 301]).way(3, [401, 301]).way(4, [401, 402]).way(5, [401, 501])
    load(streets.way(6, [201, 202]).way(7, [301, 302]).restriction(f"restriction={value}", [1], [3, 2], [4]))
    paths = [[101, 201, 301, 401, 501], [101, 201, 202], [101, 201, 301, 302], [101, 201, 301, 401, 402]]
    assert [path[-1] for path in paths if "car" in who_goes(db, *path)] == allowed
    assert who_goes(db, 202, 201, 301, 401, 402) == who_goes(db, 202, 201, 301, 401, 501) == "car bike foot"


@pytest.mark.parametrize("tags, passing", [
    ("barrier=bollard", "bike foot"), ("barrier=stile", "foot"), ("barrier=gate", "car bike foot"),
    ("barrier=gate access=private", ""), ("barrier=gate access=no foot=yes", "foot"),
    ("barrier=bollard motor_vehicle=yes", "car bike foot"), ("barrier=gate locked=yes", "")])
def test_barriers(db, load, tags, passing):
    load(OsmMap().way(1, [101, 201, 301, 401, 501]).node(301, tags))
    for start, end in [(101, 501), (501, 101)]:
        assert " ".join(mode for mode in MODES if nodes(db, mode, start, end)) == passing
        assert all(nodes(db, mode, start, 301) for mode in MODES) or passing == "car bike foot"


def test_a_road_for_local_traffic_is_reached_but_is_no_shortcut(db, load):
    streets = OsmMap().way(1, [101, 109, 409, 401]).way(3, [201, 202]).way(4, [301, 302])
    load(streets.way(2, [101, 201, 301, 401], "highway=residential motor_vehicle=destination"))
    assert nodes(db, "car", 101, 401) == [101, 401]
    assert nodes(db, "bike", 101, 401) == [101, 201, 301, 401]
    assert who_goes(db, 101, 201, 202) == who_goes(db, 302, 301, 401) == "car bike foot"


def test_a_ferry_takes_its_duration(db, load):
    summary = load(grid(2).way(50, [202, 902, 2002], "route=ferry duration=00:20 motor_vehicle=yes").way(51, [902, 903])
                   .way(52, [101, 110], "route=ferry"))
    for mode in MODES:
        assert db.value("SELECT roadnet.distance(%s, 202, 2002)", f"m_{mode}") == pytest.approx(1200)
    assert who_goes(db, 101, 110) == "bike foot"
    assert "2 of them ferries" in summary


def test_the_border_of_an_extract(db, load):
    streets = crossroads().way(5, [605, 705, 805, 905, 1005]).restriction("restriction=only_left_turn", [1], 505, [99])
    summary = load(streets.restriction("restriction=no_left_turn", [98], 505, [2])
                   .restriction("restriction=no_left_turn", [2], 605, [4]), without_nodes=[805])
    assert db.rows("SELECT source, target FROM m_edges WHERE osm_id = 5 ORDER BY id") == [(605, 705), (905, 1005)]
    assert who_goes(db, 405, 505, 605) == "foot"
    for count in ["extract's border: 1", "1 turn restrictions", "border or closed: 1", "do not join up: 1"]:
        assert count in summary


def test_limits_for_lorries(db, load):
    streets = OsmMap().way(1, [101, 201], "highway=primary maxheight=12'6\" maxweight=3500kg toll=yes")
    streets.way(2, [201, 301, 401], "highway=primary maxheight=4").node(301, "barrier=height_restrictor maxheight=2,2")
    load(streets.way(3, [401, 402, 502, 401], "highway=primary junction=roundabout maxheight=default"))
    assert db.rows("SELECT max_height_m, max_weight_t, toll, roundabout FROM m_edges ORDER BY id") == [
        (pytest.approx(3.81), 3.5, True, False), (2.2, None, False, False), (None, None, False, True)]
    assert db.rows("SELECT * FROM roadnet.constrained_path('m_car', 201, 401, 'coalesce(max_height_m, 9) > 3')") == []


def test_costing_again(db, load):
    load(grid(3).way(50, [303, 903, 2003], "route=ferry duration=20").way(51, [903, 904], "highway=steps")
         .way(52, [101, 1, 2], "highway=service access=destination").node(202, "barrier=bollard"))
    for mode in MODES:
        assert db.value(f"SELECT bool_and((round(cost * 16), round(reverse_cost * 16)) = "
                        f"                ({mode}_cost * 16, reverse_{mode}_cost * 16)) "
                        "FROM m_edges, roadnet.profile_costs(%s, tags, length_m)", mode)
    before = db.value("SELECT roadnet.distance('m_car', 101, 301)")
    usual = db.value("SELECT kmh FROM roadnet.profile_speeds('car') WHERE tag = 'highway=residential'")
    db.run("UPDATE m_edges SET (car_cost, reverse_car_cost) = (SELECT * FROM roadnet.profile_costs("
           "'car', tags, length_m, jsonb_build_object('highway=residential', %s)))", usual / 2)
    assert db.value("SELECT roadnet.distance('m_car', 101, 301)") == pytest.approx(2 * before, abs=0.2)


@pytest.mark.parametrize("arguments", [
    "'boat', '{}', 1", "'car', '[]', 1", "'car', '{}', -1", "'car', '{}', 'NaN'", "'car', '{}', 1, '7'",
    """'car', '{}', 1, '{"primary": 5}'""", """'car', '{}', 1, '{"highway=primary": -5}'""",
    """'car', '{}', 1, '{"highway=primary": {"a": 1}}'"""])
def test_bad_arguments_for_costs(db, arguments):
    with pytest.raises(psycopg2.errors.InvalidParameterValue):
        db.run(f"SELECT * FROM roadnet.profile_costs({arguments})")
