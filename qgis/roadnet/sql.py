"""Writes values and names into SQL."""

from __future__ import annotations

from collections.abc import Iterable

LONGEST_NAME = 63


class Sql(str):
    """An expression, which is not to be quoted."""


def literal(value: object) -> Sql:
    """Untyped, so that it takes the type of the argument or column that it is given to."""
    if isinstance(value, Sql):
        return value
    if value is None:
        return Sql("NULL")
    return Sql("E'" + str(value).replace("\0", "").replace("\\", "\\\\").replace("'", "''") + "'")


def array(values: Iterable[object], kind: str) -> Sql:
    return Sql(f"ARRAY[{','.join(map(literal, values))}]::{kind}[]")


def identifier(*parts: str) -> str:
    return ".".join('"' + part.replace('"', '""') + '"' for part in parts)


def shortened(name: str, suffix: str = "") -> str:
    """The name and the suffix, within the length that PostgreSQL keeps."""
    return name.encode()[:LONGEST_NAME - len(suffix)].decode(errors="ignore") + suffix


def call(function: str, *values: object, **named: object) -> Sql:
    """A call of one of roadnet's functions. A named argument that is None keeps its default."""
    arguments = [*map(literal, values),
                 *(f"{name} => {literal(value)}" for name, value in named.items() if value is not None)]
    return Sql(f"roadnet.{function}({', '.join(arguments)})")
