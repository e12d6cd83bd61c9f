"""How much work each measurement does."""

from dataclasses import dataclass, replace
from pathlib import Path


@dataclass(frozen=True)
class Settings:
    soak_seconds: int
    writes_docs: bool
    data_folder: Path | None = None
    repeats: int = 5
    slow_repeats: int = 3
    distance_pairs: int = 20_000
    path_pairs: int = 2_000
    checked_pairs: int = 50
    matrix_side: int = 1_000
    memory_pairs: int = 1_000_000
    writes: int = 100
    continent_vertices: int = 20_000_000
    load_seconds: int = 5
    call_divisor: int = 1

    def quick(self) -> "Settings":
        """Enough to show that every section works; too little for figures."""
        return replace(self, repeats=1, slow_repeats=1, distance_pairs=2_000, path_pairs=200,
                       checked_pairs=20, matrix_side=100, memory_pairs=50_000, writes=10,
                       continent_vertices=5_000, load_seconds=1, call_divisor=10)
