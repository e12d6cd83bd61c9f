"""What the benchmark page reports: each set, with the sections that bear on it."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Step:
    section: str
    pool: str | None = None  # shared_buffers, if not the server's usual


def steps(sections: str, pool: str | None = None) -> list[Step]:
    return [Step(section, pool) for section in sections.split()]


# Directed networks with travel times come first. A restart leaves the caches cold, so `connections`,
# `as_imported` and the small pools come last in their set.
PLAN = {
    "porto_car": [*steps("build queries customizable labels live turns traffic variants on_the_map points areas "
                         "conditions tours matching analysis calls layouts importing administration connections "
                         "as_imported"),
                  *steps("layouts", "4MB")],
    "liechtenstein_car": steps("build queries customizable"),
    "ny_directed": steps("build queries labels live"),
    "ny": [*steps("build queries labels turns tours sweeps analysis fragments hiti connections"),
           *steps("labels", "16MB"), *steps("sweeps", "4MB")],
    "moscow": steps("build live conditions sweeps whole_network"),
    "northeast": [*steps("build queries memory labels fragments"), *steps("sweeps hod", "64MB")],
    "country_3_car": steps("traffic"),
    "country_6": steps("country"),
    "country_12": steps("country"),
    "malta": steps("lines"),
    "slashdot": steps("sweeps"),
    "region": steps("hod"),
}
