"""Costs as people write and read them, such as "5, 10, 15 min"."""

from __future__ import annotations

import math
import re
from dataclasses import dataclass


@dataclass(frozen=True)
class Unit:
    name: str
    symbol: str
    is_time: bool
    size: float  # in seconds or metres

    def of(self, amount: float, unit: Unit) -> float:
        """Converts an amount of another unit into this one."""
        return amount * unit.size / self.size


MINUTES, SECONDS = Unit("minutes", "min", True, 60), Unit("seconds", "s", True, 1)
METRES, KILOMETRES = Unit("metres", "m", False, 1), Unit("kilometres", "km", False, 1000)
UNITS = MINUTES, SECONDS, Unit("hours", "h", True, 3600), METRES, KILOMETRES


def unit_named(word: str | None) -> Unit | None:
    word = (word or "").strip().lower().replace("meter", "metre")
    return next((unit for unit in UNITS if word in (unit.name, unit.name[:-1], unit.symbol)), None)


def units_like(unit: Unit) -> list[Unit]:
    """The usual one comes first."""
    return [other for other in UNITS if other.is_time == unit.is_time]


def parse_costs(text: str) -> tuple[list[float], Unit | None]:
    """Numbers, which may end in a unit for all of them. Raises ValueError."""
    last_word = re.search(r"[A-Za-z]+\s*$", text)
    unit = unit_named(last_word[0]) if last_word else None
    numbers = text[:last_word.start()] if last_word and unit else text
    amounts = [float(number) for number in re.findall(r"[^,;\s]+", numbers)]
    if any(math.isnan(amount) or amount < 0 for amount in amounts):
        raise ValueError(text)
    return amounts, unit


def cost_text(cost: float, unit: Unit | None) -> str:
    if unit is None:
        return f"{cost:g}"
    if unit.is_time:
        shown = MINUTES if SECONDS.of(cost, unit) >= 60 else SECONDS
    else:
        shown = KILOMETRES if METRES.of(cost, unit) >= 1000 else METRES
    return f"{round(shown.of(cost, unit), 2 if shown == KILOMETRES else 1):g} {shown.symbol}"
