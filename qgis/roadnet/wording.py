"""Rewrites the server's messages for a dialog: they name SQL arguments, and the user sees fields."""

from __future__ import annotations

import re

# An argument is called as its parameter is, apart from the letter case and a final "_column". Backticks mark one whose
# name is also a plain word. Text in double quotes is the user's own, such as a field's name, and stays as it is.
ARGUMENT = re.compile(r'"[^"\n]*"|`(\w+)`|\b(\w+_column|\w+_values|max_\w+|default_speed|gps_error|u_turn_cost|'
                      r"decay_cost)\b")

# Advice that has to be put differently. An argument's name in a replacement then becomes its field's.
PHRASES = {
    r"Check the (point|track)'s SRID and that longitude comes first": "Check the layer's CRS",
    r"avoid meets no road": "the layer `barriers` meets no road",
    r"Check its SRID and that longitude comes first\. .* with ST_Buffer": "Check its CRS",
    r"; roadnet\.island_reach lets a point move further to leave one": "",
    r", or let it move further by raising roadnet\.island_reach": "",
    r"roadnet\.diagnose|(?<=see )diagnose|SELECT \* FROM roadnet\.diagnose\(.*?\);": "the algorithm Diagnose",
    r"(?m)(^|(?<=\. ))the algorithm": "The algorithm",
    r"there is roadnet\.create_edges": "there is the algorithm Build network",
    r"Lengths, max_snap and": "Lengths and",
    r"NULL counts as": "An empty value counts as",
    r"If that is NULL": "If that is empty",
    r"create_edges with tolerance or split => 'crossings'": "try `tolerance` or `crossings`",
    r"so tolerance and split have no effect": "so the options for joining lines have no effect",
    r"pass source_column => ''": "untick `find_node_ids`",
    r"pass replace => true": "tick `replace`",
    r"pass profile => 'car', 'bike' or 'foot'": "choose a `profile`",
    r"(?<=cost_column and )profile": "`profile`",
    r"(?<=invalid value for )(tolerance|margin)": r"`\1`",
    r"roadnet-import reads those from": "The algorithm Import OpenStreetMap reads those from",
    r"or use roadnet-import": "or use the algorithm Import OpenStreetMap",
    r"Pass --replace": "Tick `replace`",
    r"pass --allow-loss": "tick `allow_loss`",
    r"pass --cascade": "tick `cascade`",
    r"(another|Give) --name": r"\1 `network`",
    r"--schema": "`schema`",
    r"with roadnet\.drop_network": "with the algorithm Drop network",
    r"(it first|their true SRID) with UpdateGeometrySRID": "the layer's CRS",
    r"Give the lines (?=the layer's CRS)": "Correct ",
    r"ALTER TABLE .* ST_SetSRID\(.*; then start again": "Set the layer's CRS, and start again",
    r"no SRID": "no CRS",
    r'^network ".*" (uses id id, source source, |takes turns from ).*': "",
    r"\belement \d+ of (weights|amounts)": r"a feature's `\1`",
    r", which create_network will take": "",
    r"\b([Pp])ass (\w+_values) => '\{(.*?)\}', (\w+_values) => '\{(.*?)\}'": r"put \3 in \2 and \5 in \4",
    r", as in forward_values => '\{Direct\}'": "",
    r"Name one, as in oneway_column => '.*?'": "Choose one as oneway_column",
    r"\bpass (?=\w+_(column|speed))": "fill in ",
    r"\bPass (?=\w+_(column|speed)|both|only|a finite)": "Fill in ",
}


class Wording:
    def __init__(self, labels: dict[str, str]) -> None:
        """`labels` has the text of each of the dialog's fields, by the name of its parameter."""
        self.labels = labels
        self.aliases: dict[str, str] = {}  # for tables that exist only while the algorithm runs
        self.points: list[str] = []  # what the server calls point 1, point 2…

    def field(self, parameter: str) -> str:
        return f"“{self.labels[parameter]}”"

    def of(self, message: str) -> str:
        for name, alias in self.aliases.items():
            message = message.replace(name, alias)
        for phrase, replacement in PHRASES.items():
            message = re.sub(phrase, replacement, message)
        return re.sub(r"\bpoint (\d+)\b", self._point, ARGUMENT.sub(self._argument, message))

    def _argument(self, match: re.Match[str]) -> str:
        word = match[1] or match[2] or ""
        parameter = word.removesuffix("_column").upper()
        return self.field(parameter) if parameter in self.labels else word or match[0]

    def _point(self, match: re.Match[str]) -> str:
        number = int(match[1])
        return self.points[number - 1] if 0 < number <= len(self.points) else match[0]
