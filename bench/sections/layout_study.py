"""The clustering paper's experiments, with this set as the real city. It draws a plot and reports no figure."""

from collections.abc import Iterator
from dataclasses import dataclass

from bench import ROOT
from bench.database import Database
from bench.datasets import create_edge_table
from bench.figures import Figure
from bench.network import Network
from bench.sections.layouts import LAYOUTS, USUAL_ORDERS, cluster
from bench.subject import Subject

ORDERS = [*USUAL_ORDERS, *LAYOUTS]
LABELS = {"import": "as imported", "gist": "CLUSTER on the spatial index"}
BUFFER_PERCENTS = [2, 5, 10, 20, 35, 50]
OUT_DEGREES = list(range(2, 9))

# 5,000 vertices on a jittered lattice, each with 1 to 2d - 1 links to vertices up to `reach` steps away, in rows
# of about 256 bytes: as many to a page as in the paper.
RANDOM_GRAPH = """
    WITH vertex AS MATERIALIZED (
      SELECT id, id % 71 AS x, id / 71 AS y, ST_Point(id % 71 + random(), id / 71 + random()) AS point,
        1 + floor(random() * (2 * {degree} - 1))::int AS links
      FROM setseed(0), generate_series(0, 71 * 71 - 1) AS id),
    link AS MATERIALIZED (
      SELECT DISTINCT id AS source,
        greatest(x - {reach}, 0) + floor(random() * (least(x + {reach}, 70) - greatest(x - {reach}, 0) + 1))::int + 71 *
        (greatest(y - {reach}, 0) + floor(random() * (least(y + {reach}, 70) - greatest(y - {reach}, 0) + 1))::int)
          AS target
      FROM vertex, generate_series(1, links))
    SELECT row_number() OVER () AS id, source, target, ceil(100 * random()) AS cost, repeat('x', 145) AS attributes,
      ST_MakeLine(a.point, b.point) AS geom
    FROM link JOIN vertex a ON a.id = source JOIN vertex b ON b.id = target
    WHERE source <> target ORDER BY source, target"""


@dataclass(frozen=True)
class Panel:
    title: str
    axis: str
    steps: list[int]
    misses: dict[str, list[float]]


def misses_by_layout(network: Network, trials: list[tuple[int, float]]) -> dict[str, list[float]]:
    """A trial is the buffer as a percentage of the table, and the cost at which searches stop."""
    database, found = network.database, {}
    pages = database.value("SELECT pg_relation_size(%s) / 8192", network.table)
    for layout in ORDERS:
        cluster(network, layout)
        found[layout] = [database.value("SELECT page_misses FROM roadnet.layout_report(%s, %s, 20, %s)",
                                        network.name, max(pages * percent // 100, 1), max_cost)
                         for percent, max_cost in trials]
    return found


def on_random_graph(database: Database, degree: int, reach: int, percents: list[int]) -> dict[str, list[float]]:
    create_edge_table(database, "random_links", RANDOM_GRAPH.format(degree=degree, reach=reach))
    network = Network(database, "random_links")
    network.create("none")
    found = misses_by_layout(network, [(percent, float("inf")) for percent in percents])
    database.run("DROP TABLE random_links CASCADE")
    return found


def panels(subject: Subject) -> Iterator[Panel]:
    database, axis = subject.database, "buffer, % of the table"
    city = subject.table.removesuffix("_edges")
    with subject.network_copy("study", ", geom") as network:
        longest = max(cost for cost in network.distances(subject.pairs) if cost < float("inf"))
        lengths, buffers = [17, 50, 83], len(BUFFER_PERCENTS)
        misses = misses_by_layout(network, [*((percent, float("inf")) for percent in BUFFER_PERCENTS),
                                            *((2, longest * length / 100) for length in lengths)])
    yield Panel(city, axis, BUFFER_PERCENTS, {layout: found[:buffers] for layout, found in misses.items()})
    yield Panel(f"{city}, buffer of 2%", "path length, % of the longest", lengths,
                {layout: found[buffers:] for layout, found in misses.items()})
    for title, reach in ("random, high locality", 3), ("random, no locality", 71):
        yield Panel(title, axis, BUFFER_PERCENTS, on_random_graph(database, 3, reach, BUFFER_PERCENTS))
    by_degree = [on_random_graph(database, degree, 71, [35]) for degree in OUT_DEGREES]
    yield Panel("no locality, buffer of 35%", "mean out-degree", OUT_DEGREES,
                {layout: [found[layout][0] for found in by_degree] for layout in ORDERS})


def measure(subject: Subject) -> Iterator[Figure]:
    from matplotlib.figure import Figure as Plot  # only this section needs it

    plot = Plot(figsize=(12, 6.5), layout="constrained")
    *axes, spare = plot.subplots(2, 3).flat
    for place, panel in zip(axes, panels(subject)):
        for layout, marker in zip(ORDERS, "+*xvsD^o"):
            place.semilogy(panel.steps, panel.misses[layout], marker=marker, markersize=4,
                           linestyle="--" if layout in USUAL_ORDERS else "-", label=LABELS.get(layout, layout))
        place.set(title=panel.title, xlabel=panel.axis, ylabel="page misses of a search")
    spare.axis("off")
    spare.legend(*axes[0].get_legend_handles_labels(), loc="center", frameon=False)
    plot.savefig(ROOT / ("docs" if subject.settings.writes_docs else "build") / "layouts.png", dpi=80)
    yield from ()
