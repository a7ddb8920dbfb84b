"""league.md."""

import os
import platform
import re
from collections.abc import Iterator, Sequence
from functools import partial
from pathlib import Path

from jinja2 import Environment, FileSystemLoader, StrictUndefined

from tools.league import notes
from tools.league.families import everyday, everywhere, families
from tools.league.measuring import TIMED_REQUESTS, League
from truetail import text
from truetail.reporting import report_json
from truetail.reporting.matrix import in_tables
from truetail.reporting.standings import Standing, Standings
from truetail.results import figures
from truetail.results.record import Record
from truetail.subjects import registry

FORMAT = 1
PICTURES = ("league.png", "league-math.png")
"""One for each field that has been graded."""


def markdown(league: League, command: str, without: Sequence[str]) -> str:
    record = league.record
    standings = league.standings
    timed = list(dict.fromkeys(function for _, function in league.nanoseconds))
    tails = [name for name in timed if name.endswith(".cdf")]
    templates = Environment(
        loader=FileSystemLoader(Path(__file__).parent), undefined=StrictUndefined, trim_blocks=True, lstrip_blocks=True
    )
    templates.filters.update(md=text.markdown, floored=figures.floored, thousands="{:,}".format, rounded=_rounded)
    return templates.get_template("league.md.j2").render(
        format=FORMAT,
        league=league,
        record=record,
        standings=standings,
        subjects={subject.name: subject for subject in record.subjects},
        options={one.name: registry.describe(one.name).options for one in standings},
        in_tables=in_tables,
        families=partial(families, record),
        everyday=partial(everyday, record),
        everywhere=partial(everywhere, record),
        timed=[tails, [name for name in timed if name not in tails]],
        notes=notes,
        pictures=PICTURES,
        common=common_functions,
        exceptions=exceptions,
        percent=figures.percent,
        timed_requests=TIMED_REQUESTS,
        no_bound=figures.NO_BOUND,
        versions=report_json.versions(),
        platform=report_json.platform_name(),
        processor=_processor(),
        command=text.fenced(command),
        without=without,
    )


def exceptions(record: Record, division: Sequence[Standing]) -> Iterator[tuple[str, str]]:
    """Each of the leader's functions on which it is not the best, with who does better and by what."""
    leader, *others = division
    standings = Standings(record)
    for function in leader.functions:
        digits = _everyday_worst(record, leader.name, function)
        better = []
        for name in (other.name for other in others if function in other.functions):
            (ours, _), (theirs, _) = standings.scores(leader.name, name, [function]) or ((0, 0), (0, 0))
            if theirs > ours:
                better.append(f"{name} passes more of the cases that both support")
            if (their_digits := _everyday_worst(record, name, function)) > digits:
                better.append(f"the everyday worst of {name} is {their_digits} digits against {digits}")
        yield from [(function, "; ".join(better))] if better else []


def _everyday_worst(record: Record, subject: str, function: str) -> float:
    worst = everyday(record, subject, [function]).worst
    return float(figures.floored(worst.digits or 0)) if worst else 0.0


def common_functions(division: Sequence[Standing]) -> list[str]:
    return [name for name in division[0].functions if all(name in standing.functions for standing in division)]


def _rounded(nanoseconds: float | None) -> str:
    """To two figures, which is all that a timing is good for."""
    if nanoseconds is None:
        return "?"
    return f"{float(f'{nanoseconds:.2g}'):,.0f}" if nanoseconds >= 10 else f"{nanoseconds:.1f}"


def _processor() -> str:
    info = Path("/proc/cpuinfo")
    model = re.search(r"^model name\s*: (.+)", info.read_text(), re.MULTILINE) if info.exists() else None
    return f"{text.counted(os.cpu_count() or 1, 'core')} of {model[1] if model else platform.machine()}"
