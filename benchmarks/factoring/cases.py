"""The operators to time, and what is known of their factors."""

from __future__ import annotations

import csv
import random
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

CORPUS = Path(__file__).resolve().parents[3] / "shared" / "operators"

# (table, order, finite singular points) for Tables 1 to 4 of Chyzak, Goyer and Mezzarobba.
CELLS = [
    (table, order, points)
    for table in (1, 2, 3, 4)
    for order in (range(4, 11, 2) if table <= 2 else range(2, 9))
    for points in range(2, 7)
]


@dataclass(frozen=True)
class Case:
    """``expected`` is the sorted orders of the factors ("1,2"), "reducible", or "?"."""

    name: str
    group: str
    task: str
    operator: str
    expected: str

    def agrees(self, orders: list[int]) -> bool | None:
        """Whether an answer with these orders fits what is known; None if nothing is."""
        if self.expected == "?":
            return None
        if self.expected == "reducible":
            return len(orders) > 1
        known = [int(order) for order in self.expected.split(",")]
        if self.task == "factor":
            return sorted(orders) == known
        sums = {0}
        for order in known:
            sums |= {total + order for total in sums}
        return (len(orders) > 1) == (len(known) > 1) and orders[-1] in sums


def is_small(order: int, points: int) -> bool:
    return order <= 6 and points <= 4


def _cell_name(table: int, order: int, points: int) -> str:
    return f"t{table}_r{order:02}_v{points}"


def _index(corpus: Path) -> dict[str, dict[str, str]]:
    with (corpus / "index.tsv").open() as file:
        return {row["file"]: row for row in csv.DictReader(file, delimiter="\t")}


def _read(path: Path) -> str:
    return " ".join(line for line in path.read_text().splitlines() if not line.startswith("#"))


def stored_cells(corpus: Path, cells: list[tuple[int, int, int]]) -> Iterator[Case]:
    index = _index(corpus)
    for cell in cells:
        name = _cell_name(*cell)
        file = f"random/{name}.txt"
        text = _read(corpus / file)
        yield Case(name, f"table {cell[0]}", "right_factor", text, index[file]["factors"])


def fresh_cells(seed: int, cells: list[tuple[int, int, int]]) -> Iterator[Case]:
    from .fuchsian import random_cell

    for table, order, points in cells:
        name = f"{_cell_name(table, order, points)}_seed{seed}"
        text = str(random_cell(table, order, points, random.Random(name)))
        yield Case(name, f"table {table}", "right_factor", text, "reducible" if table < 3 else "?")


def published(corpus: Path) -> Iterator[Case]:
    for file, row in _index(corpus).items():
        if file.startswith("published/"):
            group = "published, Fuchsian" if row["fuchsian"] == "yes" else "published, irregular"
            yield Case(Path(file).stem, group, "factor", _read(corpus / file), row["factors"])


def slides(corpus: Path, seed: int) -> Iterator[Case]:
    """A random operator of order 4 times fcc3.

    Goyer's slides time such a product without saying how its left factor was drawn. Ours is
    a Table 3 operator with three finite singular points, as many as fcc3 has.
    """
    from .fuchsian import random_cell

    name = f"random4_times_fcc3_seed{seed}"
    left = random_cell(3, 4, 3, random.Random(name))
    text = f"({left})*({_read(corpus / 'published' / 'fcc3.txt')})"
    yield Case(name, "slides", "factor", text, "reducible")
