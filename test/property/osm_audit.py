"""Judges routes by an OpenStreetMap file alone. It shares no code with the importer."""
from collections import defaultdict, namedtuple

import osmium

Way = namedtuple("Way", "nodes tags")
Step = namedtuple("Step", "way start end forward")

KEYS = {"car": ["motorcar", "motor_vehicle", "vehicle", "access"], "bike": ["bicycle", "vehicle", "access"],
        "foot": ["foot", "access"]}
FORBIDDING = {"no", "private", "agricultural", "forestry", "delivery", "permit", "use_sidepath", "emergency", "psv"}
STREETS = {"residential", "unclassified", "service", "living_street", "road", "track",
           *(name + link for name in ("trunk", "primary", "secondary", "tertiary") for link in ("", "_link"))}
CLASSES = {"car": STREETS | {"motorway", "motorway_link"}, "bike": STREETS | {"cycleway", "path"},
           "foot": STREETS | {"path", "footway", "pedestrian", "steps", "platform", "corridor", "elevator"}}
BARRIERS = {"car": {"bollard", "block", "cycle_barrier", "stile", "chain", "jersey_barrier", "wall", "fence"},
            "bike": {"stile", "turnstile", "wall", "fence"}, "foot": {"wall", "fence"}}


class OsmFile(osmium.SimpleHandler):
    def __init__(self, path):
        super().__init__()
        self.places, self.node_tags, self.ways, self.restrictions = {}, {}, {}, defaultdict(list)
        self.apply_file(str(path))

    def node(self, node):
        self.places[node.id] = (node.location.x, node.location.y)
        if len(node.tags):
            self.node_tags[node.id] = dict(node.tags)

    def way(self, way):
        self.ways[way.id] = Way([node.ref for node in way.nodes], dict(way.tags))

    def relation(self, relation):
        members = defaultdict(list)
        for member in relation.members:
            members[member.role, member.type].append(member.ref)
        for way in members["from", "w"]:
            self.restrictions[way].append((dict(relation.tags), members))

    def steps(self, way, points):
        """The way's segments under a line, which must run along it."""
        nodes = self.ways[way].nodes
        segments = {}
        for a, b in zip(nodes, nodes[1:]):
            segments[self.places.get(a), self.places.get(b)] = Step(way, a, b, True)
            segments.setdefault((self.places.get(b), self.places.get(a)), Step(way, b, a, False))
        places = [(round(x * 1e7), round(y * 1e7)) for x, y in points]
        return [segments[pair] for pair in zip(places, places[1:])]

    def faults(self, mode, steps):
        for index, step in enumerate(steps):
            if index == 0 or (steps[index - 1].way, steps[index - 1].forward) != (step.way, step.forward):
                tags = self.ways[step.way].tags
                if is_closed(tags, mode, tags.get("highway") in CLASSES[mode] or tags.get("route") == "ferry"):
                    yield "closed road", step
                if is_wrong_way(tags, mode, step.forward):
                    yield "wrong way", step
            if index + 1 < len(steps) and (step.end in self.node_tags or step.way in self.restrictions):
                node = self.node_tags.get(step.end, {})
                passes = steps[index + 1].end != step.start
                if passes and is_closed(node, mode, node.get("barrier") not in BARRIERS[mode]):
                    yield "barrier", step
                if mode != "foot" and any(self.is_broken(*rule, mode, step, steps[index + 1:])
                                          for rule in self.restrictions.get(step.way, [])):
                    yield "forbidden turn", step

    def is_broken(self, tags, members, mode, step, onward):
        value = tags.get(f"restriction:{KEYS[mode][0]}", tags.get("restriction", ""))
        if not value.startswith(("no_", "only_")) or KEYS[mode][0] in tags.get("except", "").split(";"):
            return False
        via, to = members["via", "w"], members["to", "w"]
        if via:
            if not all(way in self.ways for way in via) or onward[0].way not in via:
                return False
            length = sum(len(self.ways[way].nodes) - 1 for way in via)
            if len(onward) <= length:
                return False
            follows = all(later.way in via for later in onward[:length]) and onward[length].way in to
        elif members["via", "n"] == [step.end] and to and all(
                way not in self.ways or step.end in self.ways[way].nodes for way in to):
            means_back = "u_turn" in value and step.way in to
            follows = onward[0].way in to and (onward[0].end == step.start or not means_back)
        else:
            return False
        return follows == value.startswith("no_")


def is_closed(tags, mode, by_default):
    key = next((key for key in KEYS[mode] if key in tags), None)
    if key is None or (key == "access" and not by_default):
        return not by_default
    return set(tags[key].split(";")) <= FORBIDDING


def is_wrong_way(tags, mode, forward):
    implied = tags.get("junction") == "roundabout" or tags.get("highway") == "motorway"
    oneway = tags.get("oneway", "yes" if implied else "no")
    if mode == "foot" or (mode == "bike" and any(key.startswith("cycleway") and value.startswith("opposite")
                                                 for key, value in tags.items())):
        oneway = "no"
    oneway = tags.get(f"oneway:{KEYS[mode][0]}", oneway)
    return oneway in (("-1", "reversible") if forward else ("yes", "true", "1", "reversible"))
