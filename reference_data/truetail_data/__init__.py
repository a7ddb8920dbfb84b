"""Truth tables and R's answers. README.md in this folder gives the origin of each."""

import csv
from pathlib import Path

FOLDER = Path(__file__).parent


def read_table(name: str) -> list[dict[str, str]]:
    """The rows of a table such as `truth/t.cdf.csv`, without its `#` lines; none if there is no such table."""
    path = FOLDER / name
    if not path.is_file():
        return []
    with path.open(encoding="utf-8", newline="") as stream:
        rows = csv.reader([line for line in stream if not line.startswith("#")])
    names = next(rows, [])
    return [dict(zip(names, row, strict=False)) for row in rows if row]  # quicker than csv.DictReader
