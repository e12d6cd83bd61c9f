"""What a section reports: a measurement, and what it is compared with."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, replace

Unit = Callable[[float], str]


def number(value: float) -> str:
    return f"{value:,.0f}" if abs(value) >= 100 else f"{value:.3g}"


def seconds(value: float) -> str:
    if abs(value) >= 1:
        return f"{number(value)} s"
    return f"{number(value * 1e3)} ms" if abs(value) >= 1e-3 else f"{number(value * 1e6)} µs"


def size(value: float) -> str:
    if abs(value) >= 2**20:
        return f"{number(value / 2**20)} MB"
    return f"{number(value / 2**10)} kB" if abs(value) >= 2**10 else f"{number(value)} bytes"


def percent(share: float) -> str:
    return f"{number(100 * share)}%"


def _comparison(ours: float, theirs: float, unit: Unit) -> str:
    """The one way to write a ratio: the larger figure over the smaller, and a word for which is roadnet's."""
    smaller, larger = sorted([ours, theirs])
    if smaller <= 0:
        return ""
    factor = number(larger / smaller)
    below, above = ("faster", "slower") if unit is seconds else ("less", "more")
    return "the same" if factor == "1" else f"{factor}× {below if ours < theirs else above}"


@dataclass(frozen=True)
class Figure:
    what: str
    measured: float
    unit: Unit
    against: str = ""
    # None although `against` names a peer: the peer is not installed.
    reference: float | None = None
    has_turns: bool = False

    def ratio(self) -> str:
        return "" if self.reference is None else _comparison(self.measured, self.reference, self.unit)


def with_turns(figures: Iterable[Figure]) -> Iterator[Figure]:
    """Marks figures as those of a network with turns."""
    return (replace(figure, has_turns=True) for figure in figures)
