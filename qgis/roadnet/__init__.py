"""Processing algorithms for roadnet. They only write SQL: all routing happens in the database."""

from .plugin import Plugin


def classFactory(_interface: object) -> Plugin:
    return Plugin()
