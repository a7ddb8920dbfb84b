"""A run's tables and cases in the terminal."""

from bisect import bisect
from collections.abc import Collection, Iterable, Sequence
from functools import partial

from rich.cells import cell_len
from rich.table import Table
from rich.text import Text

from truetail.cli.console import out, say, tell, verbatim
from truetail.reporting import matrix, verdict
from truetail.reporting.standings import Ranking, Standings
from truetail.results import figures
from truetail.results.record import Record
from truetail.results.tallies import total
from truetail.text import packed, plain

_LONGEST_NAME = 24
_STYLES = {"PASS": "bold green", "FAIL": "bold red"}


def summary(record: Record, verbose: bool) -> None:
    """Prints the most detailed summary that fits on a screen."""
    standings = Standings(record)
    if verbose:
        return _in_full(standings)
    rankings = standings.by_family()
    forms = [partial(_by_family, record, rankings, most) for most in (20, 2, 1, 0)]
    if len(record.functions) <= 2 * verdict.ROOM:  # more never fit in full
        forms.insert(0, partial(_in_full, standings))
    for form in forms:
        with out.capture() as trial:
            form()
        if trial.get().count("\n") <= verdict.ROOM + 3:
            break
    form()


def _by_family(record: Record, rankings: Sequence[Ranking], most: int) -> None:
    heading, *rows = matrix.by_family(record, rankings, most)
    if len(record.subjects) > 1:
        say("Which to use: for each family, the most accurate subject.", "bold")
    keys = [key for key in matrix.legend(record, regions_apart=False) if not key.startswith(matrix.NOTHING)]
    partly = any(matrix.PARTLY in cell for row in rows for cell in row[3:])
    notes(keys + [f"{matrix.PARTLY} it offers part of the family, and comes last if that is under half."] * partly)
    say()
    table(heading, rows[: verdict.ROOM - 10], right=(2, 3))
    say()
    for note in verdict.printing_notes(record)[:2]:
        say(note)
    if len(record.subjects) == 1:
        _worst_cases(record, 3)
    say("What is unsupported is no pass. The detail: --verbose, -f NAME, or the page.", "dim")
    say("For your own ranges, with the cost of a call: truetail choose.", "dim")


def _in_full(standings: Standings) -> None:
    record = standings.record
    apart = len(record.functions) == 1
    notes(matrix.legend(record, apart))
    for one in [matrix.by_region(standings, record.functions[0])] if apart else matrix.overview(standings):
        _draw(one, record.standard.digits)
    say()
    for note in [*(f"{line}." for line in matrix.ungraded(record)), *verdict.printing_notes(record)]:
        say(note)
    if len(record.subjects) == 1 and (agreement := total(record.select()).agreement).counts:
        say(f"{record.subjects[0].name} {figures.agreement_text(agreement)}.")
    say()
    _worst_cases(record)


def _worst_cases(record: Record, most: int | None = None) -> None:
    say("Worst cases found (not bounds), the most harmful first:", "bold")
    for grade in matrix.notable(record)[:most]:
        say(f"{grade.subject}, {grade.region}: {figures.outcome(grade)}")
        verbatim(f"  {record.repeat(grade.subject, grade.request)}")


def lines(said: Iterable[str]) -> None:
    """No line is wrapped, and a command keeps its tabs and line ends, so that it survives copying."""
    for line in said:
        text = Text(plain(line, lines=line.lstrip().startswith("truetail ")))
        text.stylize(_STYLES.get(line[:4], ""), 0, 4)
        out.print(text, soft_wrap=True)


def notes(keys: Iterable[str]) -> None:
    for line in packed(keys, "  ", width=out.width):
        say(line, "dim")


def table(headings: Sequence[str], rows: Iterable[Sequence[str]], right: Collection[int] = ()) -> None:
    """A plain table that cuts nothing off. `right` numbers the columns that are flush right."""
    drawn = Table(box=None, pad_edge=False)
    for number, heading in enumerate(headings):
        drawn.add_column(heading, justify="right" if number in right else "left", overflow="fold")
    rows = list(rows)
    for row in rows:
        drawn.add_row(*(plain(cell, lines=True) for cell in row))
    # Names are there to be copied, so the other columns give way first.
    drawn.columns[0].no_wrap = all(cell_len(row[0]) <= out.width // 2 for row in rows)
    out.print(drawn)


def remarks(record: Record, with_found: bool = False) -> None:
    """`with_found` adds the functions that were found in a library, for a command whose result has no place for it."""
    found = (line for subject in record.subjects for line in verdict.found_lines(record, subject.name, 0))
    for line in [*(found if with_found else ()), *record.remark_lines]:
        tell(line)


def _draw(table: matrix.Matrix, digits: float) -> None:
    """Prints a matrix, split by columns into as many tables as the terminal's width calls for."""
    (title, *labels), *rows = table
    names = [plain(row[0]) for row in rows]
    room = out.width - min(_LONGEST_NAME, max(map(cell_len, [title, *names])))
    columns = [_aligned(label, [row[i] for row in rows]) for i, label in enumerate(labels, start=1)]
    pieces: list[list[list[str]]] = [[]]
    for column in columns:
        if pieces[-1] and _width([*pieces[-1], column], gap=1) > room:
            pieces.append([])
        pieces[-1].append(column)
    for piece in pieces:
        drawn = Table(box=None, padding=(0, 0, 0, 2 if _width(piece, gap=2) <= room else 1), pad_edge=False)
        drawn.add_column(title, max_width=_LONGEST_NAME, overflow="fold")
        for column in piece:
            drawn.add_column(column[0], no_wrap=True)
        for row, name in enumerate(names, start=1):
            drawn.add_row(Text(name), *(_coloured(column[row], digits) for column in piece))
        say()
        out.print(drawn)


def _aligned(label: str, cells: list[str]) -> list[str]:
    """The heading and the cells, with the numbers flush right and any ! or * after them. A long heading is split."""
    cut = label.rfind("_") + 1 if len(label) > 10 else 0
    heading = list(filter(None, (label[:cut], label[cut:])))
    if any(cell[-1] in "!*" for cell in cells):
        cells = [cell if cell[-1] in "!*" else f"{cell} " for cell in cells]
        heading = [f"{line} " if len(line) < max(map(len, cells)) else line for line in heading]
    width = max(map(len, [*heading, *cells]))
    return ["\n".join(line.rjust(width) for line in heading), *(cell.rjust(width) for cell in cells)]


def _width(columns: list[list[str]], gap: int) -> int:
    return sum(len(column[-1]) + gap for column in columns)


def _coloured(cell: str, digits: float) -> Text:
    """Green if the cell's figure meets the bar, yellow if it has half of the digits, and else red."""
    text = Text(cell)
    if not cell.endswith("%"):
        text.highlight_regex(r"[\d.]+", lambda n: ("red", "yellow", "green")[bisect((digits / 2, digits), float(n))])
    return text
