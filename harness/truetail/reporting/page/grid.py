"""The page's matrix of subjects against functions: one view for each region that the reader can switch to."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from urllib.parse import urlencode

from truetail.model.catalogue import find
from truetail.model.function import EVERYDAY
from truetail.reporting.matrix import in_tables
from truetail.reporting.standings import Standing
from truetail.results.record import Record
from truetail.results.tallies import Tally, total

ALL = ""
"""Stands for all regions together."""

FEW_FAMILIES = 4
"""With more, the page opens on a summary by family."""

SHADES = ("#6d1130", "#9c1f37", "#c23a38", "#e2683f", "#f29655", "#f8c377", "#f3e6a6", "#d5edc6", "#b4e2cd")
"""From no digits to all of them. The fewer, the darker, so that the order survives in grey."""

SHADE_STEPS: dict[str, list[float]] = {
    "float64": [0, 2, 4, 6, 8, 10, 12, 14, 15],
    "float32": [0, 1, 2, 3, 4, 4.5, 5, 6, 7],
    "float16": [0, 0.5, 1, 1.5, 2, 2.2, 2.4, 2.7, 3],
    "bfloat16": [0, 0.3, 0.6, 0.9, 1.1, 1.3, 1.5, 1.8, 2.1],
}
"""By dtype: the digits at which each shade starts."""


@dataclass(frozen=True)
class Row:
    """One subject in one region, or in ALL. Its `cells` are by function, and lack those that it does not offer."""

    subject: str
    region: str
    cells: dict[str, Tally]
    total: Tally


Table = tuple[str, Sequence[str], Sequence[Row]]
"""The prefix that its functions share, the functions, and the rows."""


def link(subject: str, function: str, region: str = ALL) -> str:
    fields = {"subject": subject, "function": function} | ({"region": region} if region else {})
    return "#" + urlencode(fields, errors="backslashreplace")


def views(record: Record, functions: Sequence[str], standings: Sequence[Standing]) -> dict[str, list[Table]]:
    """By region. The first is the one to open with."""
    regions = list(dict.fromkeys(tally.region for name in functions for tally in record.select(function=name)))
    cells: dict[tuple[str, str], dict[str, Tally]] = {}
    for one in standings:
        cells[one.name, ALL] = {name: total(record.select(one.name, name)) for name in one.functions}
        for tally in one.tallies:
            cells.setdefault((one.name, tally.region), {})[tally.function] = tally
    # A single subject's verdict is about all regions. Several subjects are best compared on everyday inputs.
    first = [EVERYDAY] if EVERYDAY in regions and len(record.subjects) > 1 else []
    found = {}
    for region in dict.fromkeys([*first, ALL, *regions] if regions[1:] else regions):
        parts = [ALL, *regions] if region == ALL and len(record.subjects) == 1 else [region]
        found[region] = list(_tables(functions, {key: own for key, own in cells.items() if key[1] in parts}))
    return {region: tables for region, tables in found.items() if tables}


def _tables(functions: Sequence[str], cells: dict[tuple[str, str], dict[str, Tally]]) -> Iterator[Table]:
    for prefix, names in in_tables([name for name in functions if any(name in own for own in cells.values())]):
        rows = {key: {name: own[name] for name in names if name in own} for key, own in cells.items()}
        yield prefix, names, [Row(*key, own, total(own.values())) for key, own in rows.items() if own]


def summary(region: str, functions: Sequence[str]) -> str:
    if region == ALL:
        return "every request of the run"
    return "; ".join(dict.fromkeys(one.summary for name in functions if (one := find(name).region(region))))
