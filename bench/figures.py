"""What a section reports: a measurement, what it is compared with, and its target."""

from collections.abc import Callable
from dataclasses import dataclass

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
class TimesFaster:
    """The reference takes at least this many times as long."""
    factor: float


@dataclass(frozen=True)
class Within:
    """At most this multiple of the reference."""
    factor: float


@dataclass(frozen=True)
class AtMost:
    limit: float


@dataclass(frozen=True)
class AtLeast:
    limit: float


Target = TimesFaster | Within | AtMost | AtLeast


@dataclass(frozen=True)
class Figure:
    what: str
    measured: float
    unit: Unit
    against: str = ""
    # None although `against` names a peer: the peer is not installed.
    reference: float | None = None
    target: Target | None = None

    def ratio(self) -> str:
        return "" if self.reference is None else _comparison(self.measured, self.reference, self.unit)

    def goal(self) -> str:
        if isinstance(self.target, (TimesFaster, Within)):
            worst = 1 / self.target.factor if isinstance(self.target, TimesFaster) else self.target.factor
            if worst == 1:
                return "no slower" if self.unit is seconds else "no more"
            return f"{'≥' if worst < 1 else '≤'} {_comparison(worst, 1, self.unit)}"
        if self.target is None:
            return ""
        return f"{'≤' if isinstance(self.target, AtMost) else '≥'} {self.unit(self.target.limit)}"

    def verdict(self) -> str:
        if self.target is None:
            return ""
        if isinstance(self.target, AtMost):
            met = self.measured <= self.target.limit
        elif isinstance(self.target, AtLeast):
            met = self.measured >= self.target.limit
        elif self.reference is None:
            return "no peer"
        elif isinstance(self.target, TimesFaster):
            met = self.measured * self.target.factor <= self.reference
        else:
            met = self.measured <= self.reference * self.target.factor
        return "met" if met else "**missed**"
