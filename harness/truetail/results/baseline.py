"""What a baseline holds."""

from dataclasses import dataclass, field

from truetail.model.catalogue import catalogue
from truetail.model.dtype import FLOAT64, Dtype

Cell = tuple[str, str]
"""A function and a region."""

DEAD = ("crash", "hang")
UNGRADED = ("unsupported", "no-truth")


@dataclass(frozen=True)
class Entry:
    """How a subject did on one request. Anything but an answer has 0 digits.

    `nearby` is the fewest digits on the request and its close neighbours: what `digits` would be without luck.
    """

    status: str = "answered"
    digits: float = 0.0
    nearby: float = 0.0


@dataclass
class Baseline:
    """The requests themselves are kept, so that later changes to regions or sampling cannot shift its meaning."""

    dtype: Dtype = FLOAT64
    cells: dict[Cell, dict[str, Entry]] = field(default_factory=dict)
    merged: bool = False
    """Whether it holds the worst of several runs."""
    flush_subnormals: bool = False
    """Whether its digits were counted under --flush-subnormals. Like the dtype, that holds for every later check."""
    arrays_of_doubles: bool = False
    """Whether it is in float32, but from release 0.1, which gave vectorized callables arrays of doubles."""

    def __len__(self) -> int:
        return sum(map(len, self.cells.values()))

    @property
    def functions(self) -> list[str]:
        return list(dict.fromkeys(function for function, _ in self.ordered()))

    def by_request(self) -> dict[str, Entry]:
        return {request: entry for cases in self.cells.values() for request, entry in cases.items()}

    def ordered(self) -> list[Cell]:
        """In the catalogue's order, whatever order they were recorded in."""
        functions = list(catalogue())

        def place(cell: Cell) -> tuple[int, int, str]:
            regions = [region.name for region in catalogue()[cell[0]].regions]
            return functions.index(cell[0]), regions.index(cell[1]) if cell[1] in regions else len(regions), cell[1]

        return sorted(self.cells, key=place)
