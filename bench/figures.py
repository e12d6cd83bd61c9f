"""What a section reports: a measurement, what it is compared with, and its target."""

import math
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


def _quotient(dividend: float, divisor: float) -> float:
    return dividend / divisor if divisor > 0 else math.inf


def _multiple(ratio: float) -> str:
    return f"1/{number(1 / ratio)}" if 0 < ratio < 0.4 else f"{number(ratio)}×"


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
        if self.reference is None:
            return ""
        if isinstance(self.target, TimesFaster):
            return f"{number(_quotient(self.reference, self.measured))}× faster"
        return _multiple(_quotient(self.measured, self.reference))

    def goal(self) -> str:
        if isinstance(self.target, TimesFaster):
            return f"≥ {number(self.target.factor)}× faster"
        if isinstance(self.target, Within):
            return f"≤ {_multiple(self.target.factor)}"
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
