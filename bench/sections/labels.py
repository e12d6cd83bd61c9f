"""The space and time of each scheme of distance labels."""

from collections.abc import Iterator

from bench.answers import require_same
from bench.figures import Figure, number, seconds, size
from bench.subject import Subject


class Built:
    """Builds one scheme and measures it. The labels stay until the next is built."""

    def __init__(self, subject: Subject, scheme: str, beside_peer: bool = False) -> None:
        database, network = subject.database, subject.network
        subject.network.drop_index("labels")
        expected = network.distances(subject.pairs)
        self.build_seconds = network.build_index("labels", scheme)
        require_same(f"distance by {scheme} labels, against the hierarchy", subject.pairs,
                     network.distances(subject.pairs), expected)
        self.bytes = network.index_bytes("labels")
        self.peer_seconds = None
        if beside_peer:
            self.seconds, self.peer_seconds = subject.distance_beside_routingkit()
        else:
            self.seconds = network.distance_seconds(subject.pair_table, subject.settings.repeats)
        starts, ends = subject.pairs[:subject.settings.path_pairs].T.tolist()
        self.most_pages = database.value(
            "SELECT max(pages_read) FROM unnest(%s::bigint[], %s::bigint[]) AS pair (a, b), "
            "roadnet.explain_path(%s, a, b)", starts, ends, network.name)


def measure_small_pool(subject: Subject) -> Iterator[Figure]:
    """Pages then come from the operating system's cache."""
    hierarchy = subject.network.distance_seconds(subject.pair_table, subject.settings.repeats)
    for scheme in "gl", "dl", "ndl":
        yield Figure(f"`distance` by {scheme.upper()}, `shared_buffers` of {subject.pool}",
                     Built(subject, scheme).seconds, seconds, "by the hierarchy", hierarchy)
    subject.network.drop_index("labels")


def measure(subject: Subject) -> Iterator[Figure]:
    if subject.has_small_pool:
        yield from measure_small_pool(subject)
        return
    peer_name = "RoutingKit's CH query"
    build_seconds = subject.build_seconds
    subject.network.drop_index("labels")
    hierarchy = subject.network.distance_seconds(subject.pair_table, subject.settings.repeats)

    gl = None if subject.is_region else Built(subject, "gl", beside_peer=True)
    if gl:
        yield Figure("`distance` by GL", gl.seconds, seconds, peer_name, gl.peer_seconds)
        yield Figure("most pages that it reads", gl.most_pages, number)

    dl = Built(subject, "dl", beside_peer=True)
    yield Figure("`distance` by DL", dl.seconds, seconds, peer_name, dl.peer_seconds)
    yield Figure("`distance` by DL", dl.seconds, seconds, "by the hierarchy", hierarchy)
    yield Figure("`build_labels`, DL", dl.build_seconds, seconds, "`create_network`", build_seconds)
    if gl:
        yield Figure("space of DL", dl.bytes, size, "GL", gl.bytes)

    ndl = Built(subject, "ndl")
    yield Figure("`distance` by NDL", ndl.seconds, seconds, "DL", dl.seconds)
    yield Figure("space of NDL", ndl.bytes, size, "DL", dl.bytes)
    subject.network.drop_index("labels")
