"""The tables of subjects against functions or regions, apart from how they are drawn."""

import math
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from itertools import chain, groupby
from operator import attrgetter

from truetail.grading.grades import Grade
from truetail.model import catalogue
from truetail.model.function import EVERYDAY
from truetail.model.naming import prefix_of
from truetail.reporting.standings import Ranking, Standing, Standings
from truetail.results.figures import floored, percent
from truetail.results.record import Record
from truetail.results.tallies import Tally, by_harm, total, worst_of

NOTHING, PARTLY = "-", "†"
_MOST_COLUMNS = 11

Matrix = Sequence[Sequence[str]]
"""The headings, and then a row for each subject, the best first: its name, and a cell for each column."""


def in_tables(functions: Sequence[str]) -> Iterator[tuple[str, list[str]]]:
    """The columns of each table, with the prefix that they share, such as `t.`. Many are split up, family by family."""
    for prefix, group in groupby(functions, key=prefix_of):
        names = list(group)
        for own in catalogue.by_family(names).values() if len(names) > _MOST_COLUMNS else [names]:
            width = math.ceil(len(own) / math.ceil(len(own) / _MOST_COLUMNS))
            yield from ((prefix, own[start : start + width]) for start in range(0, len(own), width))


def overview(standings: Standings) -> Iterator[Matrix]:
    """Subjects against functions, with a table for each prefix such as `t.`."""
    paired = _paired(standings.record)
    for prefix, functions in in_tables(standings.record.functions):
        rows = [(prefix and f"{prefix}*", *(name.removeprefix(prefix) for name in functions), "pass")]
        for one in standings.ranked(functions):
            cells = (_cell([t for t in one.tallies if t.function == name], paired, 0) for name in functions)
            rows.append((one.name, *cells, _pass(one)))
        yield rows


def by_region(standings: Standings, function: str) -> Matrix:
    regions = dict.fromkeys(tally.region for tally in standings.record.select(function=function))
    rows = [(function, *regions, "pass")]
    for one in standings.ranked([function]):
        cells = (_cell([t for t in one.tallies if t.region == name], False, 1) for name in regions)
        rows.append((one.name, *cells, _pass(one)))
    return rows


def legend(record: Record, regions_apart: bool) -> list[str]:
    paired = _paired(record) and not regions_apart
    keys = [f"Correct digits{' on everyday inputs' if paired else ''}: median/worst."]
    keys += ["! fails in another region."] if paired else []
    keys += [] if record.standard.strict else ["* the worst is within the allowance for conditioning."]
    keys += [f"{NOTHING} not answered.", f"pass: the share of all cases that pass at {record.bar}."]
    return keys + ["The order is by the requests that rivals share."] * (len(record.subjects) > 1)


def ungraded(record: Record) -> list[str]:
    """A line for each reason why requests have no grade. Functions that a subject does not offer are left out."""
    counts: dict[str, Counter[str]] = defaultdict(Counter)
    no_pass = "Not graded, and so no pass"
    for tally in chain(*record.offered().values()):
        counts["Outside the stated domain, and so not asked"][tally.subject] += tally.outside
        counts[f"{no_pass}: unsupported"][tally.subject] += tally.statuses["unsupported"] - tally.outside
    for tally in record.ordered():
        counts[f"{no_pass}: no-truth"][tally.subject] += tally.statuses["no-truth"]
    lists = {label: [f"{name} {count:,}" for name, count in some.items() if count] for label, some in counts.items()}
    return [f"{label}: {', '.join(listed)}" for label, listed in lists.items() if listed]


def notable(record: Record) -> list[Grade]:
    """The most harmful failure of each subject, or of each function if there is one subject, in that same order.

    Then comes the worst case of each that has no failure.
    """
    owner, ordered = attrgetter("subject" if len(record.subjects) > 1 else "function"), record.ordered()
    found: dict[str, Grade | None] = {}
    for tally in by_harm(ordered):
        found.setdefault(owner(tally), tally.most_harmful)
    sound = (tally for tally in ordered if owner(tally) not in found)
    passing = [worst_of(tally.worst for tally in tallies) for _, tallies in groupby(sound, key=owner)]
    return [grade for grade in (*found.values(), *passing) if grade]


def by_family(record: Record, rankings: Sequence[Ranking], most: int) -> Matrix:
    """A heading and a row for each family: its best subject, and at `most` so many others."""
    rows = [("functions", "best" if len(record.subjects) > 1 else "subject", "digits", "pass", "then")]
    paired = _paired(record)
    for family in rankings:
        best, *others = family.standings
        rest = [f"{one.name} {_pass(one, family)}" for one in others[:most]]
        rows.append((family.label, best.name, _cell(best.tallies, paired, 0), _pass(best, family), ", ".join(rest)))
    return [row if any(other[-1] for other in rows[1:]) else row[:-1] for row in rows]


def _paired(record: Record) -> bool:
    """Whether a cell shows the everyday region alone, with a mark for failures in the others."""
    return EVERYDAY in (regions := record.regions) and len(regions) > 1


def _pass(one: Standing, family: Ranking | None = None) -> str:
    """The share of the cases of the subject's own functions, marked if those are only part of the family."""
    share = percent(sum(tally.passed for tally in one.tallies), sum(tally.cases for tally in one.tallies), 0)
    return PARTLY + share if family and len(one.functions) < len(family.functions) else share


def _cell(tallies: Sequence[Tally], paired: bool, places: int) -> str:
    """The median and the fewest digits. If `paired`, those of everyday inputs, marked for a failure elsewhere."""
    shown = total(tally for tally in tallies if tally.region == EVERYDAY or not paired)
    elsewhere = "!" if any(tally.failed for tally in tallies if paired and tally.region != EVERYDAY) else ""
    if not (worst := shown.worst):
        return NOTHING + elsewhere
    return (
        f"{floored(shown.median or 0, places)}/{floored(worst.digits or 0, places)}{elsewhere or '*' * worst.excused}"
    )
