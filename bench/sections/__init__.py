"""One module a topic. To add one, write `measure(subject)`, which yields figures, and list it here."""

from collections.abc import Callable, Iterator

from bench.figures import Figure
from bench.sections import (administration, analysis, areas, as_imported, build, calls, conditions, connections,
                            customizable, fragments, hiti, hiti_study, hod, importing, labels, layout_study, layouts,
                            live, matching, memory, on_the_map, points, queries, soak, sweeps, tours, traffic, turns,
                            variants, whole_network)
from bench.subject import Subject

SECTIONS: dict[str, Callable[[Subject], Iterator[Figure]]] = {
    "build": build.measure,
    "queries": queries.measure,
    "customizable": customizable.measure,
    "calls": calls.measure,
    "whole_network": whole_network.measure,
    "connections": connections.measure,
    "memory": memory.measure,
    "labels": labels.measure,
    "live": live.measure,
    "administration": administration.measure,
    "turns": turns.measure,
    "traffic": traffic.measure,
    "variants": variants.measure,
    "importing": importing.measure,
    "on_the_map": on_the_map.measure,
    "conditions": conditions.measure,
    "matching": matching.measure,
    "points": points.measure,
    "areas": areas.measure,
    "tours": tours.measure,
    "sweeps": sweeps.measure,
    "analysis": analysis.measure,
    "fragments": fragments.measure,
    "hiti": hiti.measure,
    "hiti_study": hiti_study.measure,
    "layouts": layouts.measure,
    "layout_study": layout_study.measure,
    "as_imported": as_imported.measure,
    "hod": hod.measure,
    "soak": soak.measure,
}
STUDIES = ["hiti_study", "layout_study"]
DEFAULT_SECTIONS = [name for name in SECTIONS if name not in (*STUDIES, "hod", "soak")]
SECTIONS_FOR_ANY_GRAPH = ["sweeps", "hod"]
