"""Measures roadnet from SQL beside its peers. docs/benchmark-method.md gives the method."""

from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent


class BenchmarkError(Exception):
    """A wrong answer, or a tool or data set that does not work."""
