"""Writes small OpenStreetMap files, and runs roadnet-import on them."""
import os
import shutil
import subprocess
from xml.sax.saxutils import quoteattr

import pytest


def tags_in(text):
    """Tags are written as "highway=primary maxspeed=50", or as a dict."""
    return text if isinstance(text, dict) else dict(tag.split("=", 1) for tag in text.split())


def tag_elements(tags):
    return "".join(f"<tag k={quoteattr(key)} v={quoteattr(value)}/>" for key, value in tags_in(tags).items())


class OsmMap:
    """Node 305 lies in column 3 and row 5 of a grid whose lines are about 111 m apart."""

    def __init__(self):
        self.nodes, self.ways, self.relations = {}, [], []

    def node(self, number, tags):
        self.nodes[number] = tags
        return self

    def way(self, number, nodes, tags="highway=residential"):
        for node in nodes:
            self.nodes.setdefault(node, "")
        references = "".join(f'<nd ref="{node}"/>' for node in nodes)
        self.ways.append(f'<way id="{number}">{references}{tag_elements(tags)}</way>')
        return self

    def restriction(self, tags, from_ways, via, to_ways):
        """`via` is a node, or a list of ways."""
        members = [*(("way", way, "from") for way in from_ways), *(("way", way, "to") for way in to_ways),
                   *([("way", way, "via") for way in via] if isinstance(via, list) else [("node", via, "via")])]
        listed = "".join(f'<member type="{kind}" ref="{ref}" role="{role}"/>' for kind, ref, role in members)
        all_tags = tag_elements({"type": "restriction", **tags_in(tags)})
        self.relations.append(f'<relation id="{len(self.relations) + 1}">{listed}{all_tags}</relation>')
        return self

    def write(self, path, without_nodes=(), corner=(0, 0)):
        nodes = [f'<node id="{node}" lon="{corner[0] + node // 100 / 1000}" lat="{corner[1] + node % 100 / 1000}">'
                 f'{tag_elements(tags)}</node>'
                 for node, tags in sorted(self.nodes.items()) if node not in without_nodes]
        lines = ['<?xml version="1.0" encoding="UTF-8"?>', '<osm version="0.6">', *nodes, *self.ways,
                 *self.relations, "</osm>"]
        path.write_text("\n".join(lines), encoding="utf-8")
        return path


def grid(side, tags="highway=residential"):
    """Ways 1 and up are the rows, and 101 and up the columns."""
    streets = OsmMap()
    lines = range(1, side + 1)
    for line in lines:
        streets.way(line, [100 * column + line for column in lines], tags)
        streets.way(100 + line, [100 * line + row for row in lines], tags)
    return streets


def run_tool(program, *arguments):
    if shutil.which(program) is None:
        pytest.skip(f"{program} is not installed")
    subprocess.run([program, *arguments], check=True)


def start_import(db, path, *options, settings=""):
    return subprocess.Popen(["roadnet-import", path, "--name", "m", "-d", db.connection.info.dbname, *options],
                            env=os.environ | {"PGOPTIONS": f"-c search_path=scratch {settings}"}, text=True,
                            stdout=subprocess.PIPE, stderr=subprocess.PIPE)


def run_import(db, path, *options, status=0):
    """Returns the summary, or the messages if it is meant to fail."""
    process = start_import(db, path, *options)
    summary, messages = process.communicate(timeout=300)
    assert process.returncode == status, messages
    assert "warning" not in messages
    return messages if status else summary
