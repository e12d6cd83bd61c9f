"""Processing algorithms and a map tool for roadnet. They only write SQL: all routing happens in the database."""

from .plugin import Plugin


def classFactory(interface: object) -> Plugin:
    return Plugin(interface)
