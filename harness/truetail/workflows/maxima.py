"""Largest errors: `check --exhaustive`, which tries every input, and `ulps`, which searches where it cannot."""

import math
from collections.abc import Iterator, Sequence
from contextlib import closing
from dataclasses import replace
from functools import partial
from itertools import product
from typing import NamedTuple

from truetail.errors import NothingGraded, UsageError
from truetail.exhaustive.campaign import Campaign
from truetail.exhaustive.inputs import Inputs
from truetail.exhaustive.search import Search
from truetail.inputs.selection import Selection
from truetail.model.catalogue import in_brief
from truetail.model.function import Function
from truetail.reporting.maxima import verdict_lines
from truetail.results.maximum import FAILED, Maximum
from truetail.results.record import repeat_case
from truetail.running import pool
from truetail.running.plan import Given
from truetail.running.runner import Engine, confirm
from truetail.subjects.model import Subject
from truetail.workflows.options import Options

_MOST_SECONDS = 4 * 3600
_CLUSTER_CORES = 100
"""What an estimate assumes of a cluster, whose workers may be still to come."""
_NO_BAR = 1e300
"""In ulps. No error lies close to it, so none has to be settled with more digits."""


class Checked(NamedTuple):
    maxima: list[Maximum]
    lines: list[str]

    def passed(self, said: Sequence[str] = ()) -> bool:
        """Raises, after what there is to be `said`, if nothing failed and yet not every input was graded."""
        failed = any(maximum.counts[FAILED] for maximum in self.maxima)
        if not failed and not all(maximum.exhaustive for maximum in self.maxima):
            raise UsageError(
                "\n".join([*said, "no verdict, since not every input was covered; --where can leave those out"])
            )
        return not failed


def check_all(given: Given, options: Options, **others: object) -> Checked:
    """`others` are options of a check that have no meaning here, by name."""
    selection = options.selection
    if clash := next((name for name, value in {**others, "cases": selection.cases}.items() if value), None):
        raise UsageError(f"--exhaustive does not go with --{clash}; run that as a check of its own")
    if selection.samples or selection.regions or options.out:
        options.tell("--exhaustive tries every input and writes no files: --samples, --region and --out do not apply.")
    [subject] = options.subjects([given])
    campaigns = {function.name: _campaign(subject, function, options) for function in _functions(subject, options)}
    several = [name for name, campaign in campaigns.items() if not campaign]
    if len(several) == len(campaigns) or set(several) & set(selection.functions):
        raise UsageError(_not_one_argument(several))
    if several:
        options.tell(f"Left out, since they have more than one free argument: {in_brief(several)}.")
    for campaign in filter(None, campaigns.values()):
        if obstacle := _too_slow(campaign, options.engine):
            raise UsageError(obstacle)
    found = [campaign.run(options.engine) for campaign in campaigns.values() if campaign]
    lines: list[str] = []
    for maximum in found:
        confirm(filter(None, [maximum.worst, maximum.worst_failure]))
        repeat = partial(repeat_case, subject, settings=options.settings, standard=maximum.standard)
        lines += verdict_lines(maximum, repeat)
        for remark in sorted(maximum.remarks):
            options.tell(f"{subject.name}: {remark}")
    return Checked(found, lines)


def largest_errors(given: Sequence[Given], every: Sequence[Options], seconds: float) -> list[Maximum]:
    """For each subject, function and dtype that has an answer. `every` has the options for each dtype."""
    if not 0 < seconds < math.inf:
        raise UsageError(f"--seconds must be a number above 0, not {seconds:g}")
    ways: dict[Search, Campaign | None] = {}
    for one, options in product(given, every):
        try:
            ways.update(_ways(one, options, seconds))
        except NothingGraded as nothing:  # it costs the other subjects no row
            if len(given) == 1:
                raise
            options.tell(f"Left out in {options.standard.dtype.name}: {nothing}")
    engine = every[0].engine
    tried = {search: campaign.run(engine) for search, campaign in _worth_running(ways, every[0]).items()}
    # A search adds to a campaign that could not cover every input.
    searches = [search for search in ways if not (search in tried and tried[search].exhaustive)]
    searched = dict(_searched(searches, engine))
    for search in searched.keys() & tried.keys():
        searched[search].add(tried[search])
    found = [searched.get(search) or tried[search] for search in ways]
    confirm(maximum.worst for maximum in found if maximum.worst)
    if not (answered := [maximum for maximum in found if maximum.worst]):
        raise NothingGraded("nothing was graded: no subject answers these functions")
    return answered


def _ways(given: Given, options: Options, seconds: float) -> Iterator[tuple[Search, Campaign | None]]:
    """For each function: the search for its largest error, and the campaign if it has one free argument."""
    options = replace(options, standard=replace(options.standard, ulps=_NO_BAR, strict=True, explicit=True))
    [subject], dtype = options.subjects([given]), options.standard.dtype.name
    for function in _functions(subject, options):
        selection = _narrowed(subject, function, options)
        search = Search(subject, function, selection, options.standard, options.settings, seconds)
        yield search, _campaign(subject, function, options)
    if subject.found and (unfit := ", ".join(subject.found.unfit.values())):
        options.tell(f"{subject.name}: graded by name alone, as the values in {dtype} do not match: {unfit}.")


def _worth_running(ways: dict[Search, Campaign | None], options: Options) -> dict[Search, Campaign]:
    """The campaigns that take about as long as a search, or with --exhaustive all that can finish."""
    if not options.exhaustive:
        return {search: full for search, full in ways.items() if full and _is_quick(full, search.seconds)}
    chosen = {search: full for search, full in ways.items() if full and not _too_slow(full, options.engine)}
    if ways and not chosen:
        search, campaign = next(iter(ways.items()))
        raise UsageError(_too_slow(campaign, options.engine) if campaign else _not_one_argument([search.function.name]))
    if others := [f"{search.function.name} in {search.standard.dtype.name}" for search in ways if search not in chosen]:
        options.tell(f"Too many inputs to try them all, and so searched: {', '.join(dict.fromkeys(others))}.")
    return chosen


def _searched(searches: Sequence[Search], engine: Engine) -> Iterator[tuple[Search, Maximum]]:
    worker = pool.Numbered([search.run for search in searches])
    subjects = list(dict.fromkeys(search.subject for search in searches))
    outcomes = engine.spread(lambda: worker, subjects, range(len(searches)), pool.cores())
    with closing(outcomes), engine.progress("Searching", len(searches)) as advance:
        for search, maximum in zip(searches, outcomes, strict=True):
            advance(1)
            yield search, maximum


def _functions(subject: Subject, options: Options) -> list[Function]:
    """Those that the options pick, the subject offers, and its stated domain leaves some inputs."""
    selection = options.selection
    offered = selection.chosen(subject.offers)
    if subject.declines and len(offered) > 1:  # only asking tells what a program offers
        trials = [Selection(dtype=selection.dtype).draw(f, f.regions[0].name, 16, 1) for f in offered]
        declined = set(subject.declines(trials, options.settings) or ()) - set(selection.functions)
        offered = [function for function in offered if function.name not in declined]
    if not (functions := [f for f in offered if selection.misfit(f) or subject.domain(f.name).meets(f, selection)]):
        raise NothingGraded(f"nothing was graded: {subject.name} offers no function that fits these options")
    return functions


def _narrowed(subject: Subject, function: Function, options: Options) -> Selection:
    """The selection within the subject's stated domain, with only the limits on this function's arguments."""
    selection = subject.domain(function.name).narrow(options.selection)
    integer = {*selection.integer, *subject.integer} & {*function.argument_names}
    where = tuple(span for span in selection.where if span.name in function.argument_names)
    return replace(selection, where=where, integer=tuple(sorted(integer)))


def _campaign(subject: Subject, function: Function, options: Options) -> Campaign | None:
    """None unless exactly one argument is free."""
    standard = replace(options.standard.for_function(subject, function.name), strict=True)
    inputs = Inputs.of(function, _narrowed(subject, function, options))
    return Campaign(subject, inputs, standard, options.settings) if inputs else None


def _is_quick(campaign: Campaign, seconds: float) -> bool:
    """A few inputs are worth trying even if that takes somewhat longer than a search."""
    return campaign.inputs.size < 2**31 and campaign.seconds < (seconds if campaign.inputs.size > 2**16 else 120)


def _not_one_argument(names: Sequence[str]) -> str:
    return (
        f"--exhaustive needs a function of one number, unlike {in_brief(names)}. "
        "Fix all arguments but one with --where NAME=VALUE"
    )


def _too_slow(campaign: Campaign, engine: Engine) -> str:
    """Why the campaign is refused; empty if it is not."""
    inputs, cores = campaign.inputs, _CLUSTER_CORES if engine.scheduler else min(engine.jobs or math.inf, pool.cores())
    if (seconds := campaign.seconds / cores) <= _MOST_SECONDS:
        return ""
    unit, length = next(u for u in (("years", 31_557_600), ("days", 86_400), ("hours", 3600)) if seconds > 2 * u[1])
    return (
        f"all {inputs.size:,} {inputs.dtype.name} inputs of {inputs.function.name} would take {campaign.subject.name} "
        f"about {float(f'{seconds / length:.2g}'):,.0f} {unit}. Try a range with --where {inputs.argument}=LOW..HIGH, "
        f"a narrower --dtype, more cores with --jobs or --scheduler, "
        "or `truetail ulps`, which searches for the largest error"
    )
