"""Who takes part, and all that is measured of them."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from tools.league.families import by_field
from truetail.cli.console import progress, tell
from truetail.errors import UsageError, unknown
from truetail.grading.agreement import Agreement, agreement
from truetail.grading.standard import Standard
from truetail.inputs.selection import Selection
from truetail.reporting.page.headline import Headline, headline
from truetail.reporting.standings import Ranking, Standing, Standings
from truetail.results.record import Record
from truetail.results.studies import Curve
from truetail.running import studies
from truetail.running.plan import plan
from truetail.running.runner import Engine, run
from truetail.subjects import registry
from truetail.subjects.model import Settings, Subject
from truetail.subjects.spelling import resolve
from truetail.subjects.timing import nanoseconds_per_call

TIMED_REQUESTS = 64
_TIMED = ("t.ppf", "betainc", "gammainc", "erfc", "lgamma", "welch.p", "exp", "sin", "jv")
"""In a large league, only these and each distribution's cdf are timed."""
_LARGE = 16
_KNOB_REQUESTS = 200
_KNOB_SECONDS = 5.0


@dataclass(frozen=True)
class League:
    record: Record
    selection: Selection
    standings: Sequence[Standing]
    """Over all functions."""
    fields: Mapping[str, Sequence[Sequence[Standing]]]
    """The divisions of each field, by its title."""
    leaders: Sequence[Ranking]
    headline: Headline
    agreements: Mapping[str, Agreement]
    """Each subject's with the subject `r`, if that takes part."""
    nanoseconds: Mapping[tuple[str, str], float | None]
    """By subject and function."""
    curves: Sequence[Curve]


def entrants(named: Sequence[str], without: Sequence[str]) -> list[Subject]:
    """Stored answers stay out, since the library that gave them takes part itself."""
    bundled = [name for name in registry.names() if registry.is_bundled(name)]
    for name in (*named, *without):
        if name not in bundled:
            raise unknown("subject", name, bundled)
    found = [registry.describe(name) for name in dict.fromkeys(named or bundled) if name not in without]
    if missing := [one for one in found if one.missing]:
        reasons = (one.missing if one.broken else f"{one.name} needs {one.missing}" for one in missing)
        flags = " ".join(f"--without {one.name}" for one in missing)
        raise UsageError("\n  ".join(["not every subject can run here:", *map(str, reasons)]) + f"\nOr pass {flags}")
    return [resolve(one.name) for one in found if named or not one.stored]


def measure(subjects: Sequence[Subject], selection: Selection, settings: Settings, jobs: int | None) -> League:
    if len(subjects) < 2:
        raise UsageError("a league needs at least two subjects")
    engine = Engine(jobs, progress=progress)
    record = run(subjects, plan(subjects, selection, tell), Standard(), settings, engine, keep_all=True)
    standings = Standings(record)
    divisions, led = standings.divisions(record.functions), standings.by_family()
    curves = list(studies.curves(record, studies.most_offered(record), _KNOB_REQUESTS, _KNOB_SECONDS))
    everyone = [standing for division in divisions for standing in division]
    summary, fields = headline(record, divisions, led), by_field(standings)
    return League(record, selection, everyone, fields, led, summary, _agreements(record), _timings(record), curves)


def _agreements(record: Record) -> dict[str, Agreement]:
    """R's stored answers are to the shipped requests only, so fresh ones need R itself."""
    found: dict[str, Agreement] = {}
    for (name, function, region), parts in record.grades.items():
        if name != "r" and (of_r := record.grades.get(("r", function, region))):
            for ours, theirs in zip(parts, of_r, strict=True):
                found[name] = found.get(name, Agreement()) + agreement(ours, theirs, record.standard)
    return found


def _timings(record: Record) -> dict[tuple[str, str], float | None]:
    few = len(record.functions) <= _LARGE
    timed = [name for name in record.functions if few or name in _TIMED or name.endswith(".cdf")]
    nanoseconds: dict[tuple[str, str], float | None] = {}
    with progress("Timing", len(timed)) as advance:
        for function in timed:
            rivals = [s for s in record.subjects if any(tally.worst for tally in record.select(s.name, function))]
            batch = studies.common_requests(function, rivals, TIMED_REQUESTS)
            nanoseconds |= {(s.name, function): nanoseconds_per_call(s, batch, record.settings) for s in rivals}
            advance(1)
    return nanoseconds
