"""The verdict in a sentence."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

from truetail.reporting import findings, verdict
from truetail.reporting.page.grid import FEW_FAMILIES
from truetail.reporting.standings import Ranking, Standing
from truetail.results.figures import floored, percent
from truetail.results.record import Record
from truetail.text import counted

_MARKS = ("FAIL  ", "PASS  ", "NOTE  ")
_RECORDED = "Recorded "


@dataclass(frozen=True)
class Headline:
    """`mark` is PASS or FAIL, or empty where nothing passes or fails, as in a comparison of subjects."""

    mark: str
    sentence: str
    more: Sequence[str] = ()


def headline(
    record: Record, divisions: Sequence[Sequence[Standing]], rankings: Sequence[Ranking], verdict_text: str = ""
) -> Headline:
    """The verdict of a check or a hunt is read off the record. Any other, such as a choice, comes as text."""
    if record.findings is not None:
        return _marked(findings.verdict(record))
    if verdict_text and not verdict_text.startswith((*_MARKS, _RECORDED)):
        # Undo the wrapping for a terminal: an indented line continues the one before, unless it is a command.
        first, *more = re.sub(r"\n +(?! |truetail at )", " ", verdict_text).splitlines()
        return Headline("", first, [line.strip() for line in more if line.strip()])
    if len(record.subjects) == 1:
        return _check(record)
    if not divisions:
        return Headline("", "Nothing was graded.")
    if len(rankings) > FEW_FAMILIES:
        return _by_family(record, rankings)
    [leader, *others], *rest = divisions
    more = [_meaning(record, leader, others[0])] if others else []
    more += [_leading(record, division, f" on {_subject_matter(division)}") for division in rest]
    return Headline("", _leading(record, divisions[0]), [*more, *verdict.printing_notes(record)])


def _by_family(record: Record, rankings: Sequence[Ranking]) -> Headline:
    """Subjects offer different functions, so no one of them is the most accurate."""
    led: dict[str, list[str]] = {}
    for ranking in rankings:
        led.setdefault(ranking.standings[0].name, []).append(ranking.label)
    *others, most = sorted(led, key=lambda name: len(led[name]))
    places = {name: _listed(led[name]) for name in [*reversed(others), most]}
    if len(led[most]) > FEW_FAMILIES:
        places[most] = f"{'the other' if others else 'all'} {len(led[most])} families"
    sentence = "; ".join(f"{name} {'on' if i else 'leads on'} {places[name]}" for i, name in enumerate(places))
    meaning = f"Two subjects are compared by what they pass at {record.bar}, on the requests that both support."
    return Headline("", f"{sentence}.", [meaning, *verdict.printing_notes(record)])


def _listed(labels: Sequence[str]) -> str:
    *first, last = labels if len(labels) <= 5 else [*labels[:4], f"{len(labels) - 4} more"]
    return f"{', '.join(first)} and {last}" if first else last


def _check(record: Record) -> Headline:
    """The sentences of the verdict, without the cases and regions under them, which the page shows in its own way."""
    said = [line for line in verdict.lines(record, verbose=True) if line.endswith(".") and not line.startswith(" ")]
    # What fails comes first: a check can pass on digits and fail on a property.
    said.sort(key=lambda line: not line.startswith("FAIL"))
    return _marked(list(dict.fromkeys([*said, *verdict.coverage_lines(record)])))


def _marked(lines: Sequence[str]) -> Headline:
    first, *more = (line[len(_MARKS[0]) :] if line.startswith(_MARKS) else line for line in lines)
    return Headline(lines[0][:4] if lines[0].startswith(("FAIL", "PASS")) else "", first, more)


def _subject_matter(division: Sequence[Standing]) -> str:
    functions = list(dict.fromkeys(function for standing in division for function in standing.functions))
    return ", ".join(functions) if len(functions) <= 4 else f"{len(functions)} other functions"


def _leading(record: Record, division: Sequence[Standing], scope: str = "") -> str:
    best = division[0]
    if len(division) == 1:
        return f"{best.name} has no rival{scope}: it {_passes(record, best)}."
    clear = "is the most accurate of" if best.beaten == best.rivals else "leads, with no clear win, among"
    return f"{best.name} {clear} {len(division)} subjects{scope}: it {_passes(record, best)}."


def _passes(record: Record, standing: Standing) -> str:
    figures, functions = standing.overall, standing.functions
    share = "all" if figures.passed == figures.cases else f"{percent(figures.passed, figures.cases)} of"
    over = functions[0] if len(functions) == 1 else f"its {len(functions)} functions"
    return f"passes at {record.bar} on {share} {counted(figures.cases, 'case')} of {over}"


def _meaning(record: Record, leader: Standing, second: Standing) -> str:
    def worst(standing: Standing) -> str:
        grade = standing.overall.worst
        excused = ", which the allowance excuses" if grade and grade.excused else ""
        return f"{floored((grade.digits or 0) if grade else 0)} correct digits{excused}"

    return (
        f"Its worst answer found has {worst(leader)}. Next comes {second.name}, which {_passes(record, second)}; "
        f"its worst has {worst(second)}."
    )
