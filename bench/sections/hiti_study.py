"""The paper's measure, the longest chain of link reads, in a simulation of 2 to 64 servers."""

from collections.abc import Iterator

from bench import ROOT, datasets, report
from bench.figures import Figure, number
from bench.graph import Graph, Ids
from bench.network import Network
from bench.sections.hiti import BATCH, REMOTE_METHODS, simulate, spah_links
from bench.subject import Subject

HEADER = ["experiment", "servers", "SPAH", "parallel", "in a batch", "with 2 replicas", "concurrent", "in a batch",
          "with 2 replicas"]


def study_row(title: str, network: Network, pairs: Ids, servers: int) -> list[str]:
    chains = [simulate(network, pairs, method, servers, replicas, batched)
              for method in REMOTE_METHODS for replicas, batched in [(1, False), (1, True), (2, True)]]
    return [title, str(servers), number(spah_links(network, pairs) / 1000),
            *(f"{number(links / 1000)} ({share:.0%})" for links, share in chains)]


def study(subject: Subject) -> list[list[str]]:
    """Speed-up on the subject, then scale-up and size-up on generated towns."""
    counts = [2, 4, 8, 16, 32, 64]
    subject.network.build_index("hiti")
    title = f"speed-up, `{subject.table.removesuffix('_edges')}`"
    rows = [study_row(title, subject.network, subject.pairs[:BATCH], servers) for servers in counts]
    subject.network.drop_index("hiti")
    for servers in counts:
        vertices = servers * 15_000
        table = datasets.prepare(subject.database, f"town_{vertices}", None)
        assert table is not None
        network, pairs = Network(subject.database, table), Graph(subject.database, table).random_pairs(BATCH)
        network.create()
        network.build_index("hiti")
        rows.append(study_row(f"scale-up, {vertices:,} vertices", network, pairs, servers))
        rows.append(study_row(f"size-up, {vertices:,} vertices", network, pairs, 8))
        subject.database.run(f"DROP TABLE {table} CASCADE")
    return sorted(rows, key=lambda row: ["sp", "si", "sc"].index(row[0][:2]))


def measure(subject: Subject) -> Iterator[Figure]:
    table = report.table([HEADER, ["---"] + ["---:"] * (len(HEADER) - 1), *study(subject)])
    print(table)
    if subject.settings.writes_docs:
        report.replace_figures(ROOT / "docs" / "servers.md", lambda _: table)
    yield from ()
