"""The verdict of a check, in a few lines: what failed, where, by how much, and how to repeat it."""

import re
import shlex
import sys
from collections.abc import Iterator, Sequence
from functools import partial

from truetail.grading.grades import Grade
from truetail.inputs.selection import CUSTOM
from truetail.reporting import changes
from truetail.reporting.matrix import ungraded
from truetail.results import figures
from truetail.results.record import Record
from truetail.results.tallies import Tally, by_harm, total, why_no_truth, worst_of
from truetail.text import WIDTH, clauses, counted, packed

ROOM = 38
"""The most lines in a verdict, so that with a subject's remarks it fits a screen of 45."""
_FEW_NAMES = 20
"""The author of a small library wants to know which functions were not graded. Of a large one, most are no numerics."""
_ALL = 10**6
"""A length for lists that leaves nothing out."""


def passed(record: Record) -> bool:
    missed = record.by_digits and total(record.select()).failed
    regressed = record.changes and record.changes.regressed
    return not (missed or regressed or record.broken or any(law.outcome == "broken" for law in record.properties))


def case_lines(record: Record, grade: Grade, label: str) -> list[str]:
    outcome, comparison = label + figures.outcome(grade), figures.comparison(grade)
    # After a subject's own message the comparison gets a new line, or it would read as part of the message.
    together = f"{outcome}; {comparison}"
    said = [together] if len(together) <= WIDTH and not grade.note else [outcome, f"    {comparison}"]
    if rounded := figures.rounded(grade, record.standard.dtype):
        said.append(f"    the answer is graded as {rounded}")
    return [*said, f"    {record.repeat(grade.subject, grade.request)}"]


def _digit_lines(record: Record, most: int) -> Iterator[str]:
    """For a record of one subject. The first line starts with PASS or FAIL."""
    name, standard, tallies = record.subjects[0].name, record.standard, record.select()
    graded, failed = (summed := total(tallies)).graded, summed.failed
    asked = f"{record.bar}{', strictly,' if standard.strict else ''}"
    if not failed:
        cases = f"all {counted(graded, 'graded case')} of {_listed(record.functions)}"
        yield " ".join([f"PASS  {name} passes at {asked} on {cases}.", *excused_lines(record)])
        if worst := summed.worst:
            yield from case_lines(record, worst, "  worst found: ")
    elif (printing := record.printing.get(name)) and printing.explained >= failed:
        yield from _sentences(f"FAIL  {figures.printing_advice(name, printing, failed)}")
        # The failure with the most digits shows the rounding most plainly.
        shown = max(filter(None, (tally.worst_failure for tally in tallies)), key=lambda grade: grade.digits or 0)
        yield from case_lines(record, shown, f"  {failed:,} of {graded:,} cases miss {asked} such as: ")
    else:
        yield f"FAIL  {name} misses {asked} on {failed:,} of {counted(graded, 'graded case')}."
        if printing:
            yield from _sentences(figures.printing_advice(name, printing, failed))
        if standard.out_of_reach:
            yield standard.out_of_reach
        yield from _failing_functions(record, most)
    yield from excused_lines(record) if failed else ()


def excused_lines(record: Record) -> list[str]:
    """A sentence on the cases that miss the bar and still pass, if there are any."""
    if not (tallies := [tally for tally in record.select() if tally.excused]):
        return []
    summed = total(tallies)
    if any(record.standard_for(tally.subject, tally.function).ulps for tally in tallies):
        far = f"up to {figures.ulps_text(summed.excused_ulps)} ulps off"
    else:
        far = f"down to {figures.floored(summed.excused_digits)} digits"
    count = summed.excused
    return [f"{counted(count, 'case')} pass{'es' * (count == 1)} only by the allowance, {far}; see --strict."]


def found_lines(record: Record, name: str, most: int) -> Iterator[str]:
    """What was taken for what, if truetail worked out the subject's calls."""
    if not (found := (subject := record.subject(name)).found):
        return
    calls = {function: call for function, call in subject.calls.items() if subject.offers(function)}
    same = [function for function, call in calls.items() if call in (function, f"{function}f")]
    taken = [f"{call} for {function}" for function, call in calls.items() if function not in same]
    lists = {
        "taken": _some(taken, 30 + most, "; "),
        "by their own names": _some([calls[function] for function in same], 8 * most, "; "),
        "left out, as a second name or another function": _some(found.left_out, 4 * most, "; "),
    }
    if len(found.unknown) <= _FEW_NAMES:
        lists[f"left alone, until you add :NAME to {subject.spelling}"] = _some(found.unknown, 4 * most, "; ")
    others = f", and left {counted(len(found.unknown), 'other name')} alone" if found.unknown else ""
    yield f"Found {counted(len(calls), 'function')}{others}."
    for label, names in lists.items():
        yield from packed(re.split(r"(?<=;) ", f"  {label}: {names}"), indent="    ") if names and most else ()
    if unfit := list(dict.fromkeys(symbol for function, symbol in found.unfit.items() if function in calls)):
        yield from clauses(f"Graded by name alone, as the values do not match: {_some(unfit, 2 + most)}.", "  ")
        yield "If that is something else, leave it out: pick with -f, or delete its line after"
        yield f"    {shlex.join(['truetail', 'init', subject.spelling])}"


def coverage_lines(record: Record) -> Iterator[str]:
    yield from ungraded(record)
    yield from why_no_truth(summed := total(record.select()))
    if summed.flushed and not passed(record):
        share = f"{summed.flushed:,} of {counted(summed.failed, 'failure')}"
        yield f"Taking subnormal numbers for zero would explain {share}; --flush-subnormals allows that."
    if 2 * summed.failed > summed.graded and any(subject.spelling.startswith("lib:") for subject in record.subjects):
        c_type = record.standard.dtype.c_type.__name__.removeprefix("c_")
        yield f"It was called as a function of {c_type}s; if it is none, --dtype sets the type."
    if broken := [function for _, function in record.broken]:
        yield f"Cannot be called, and so no pass: {_listed(broken)}."
    if absent := sorted({tally.function for tally in record.select()} - {*record.functions, *broken}):
        yield f"Unsupported throughout: {_listed(absent)}."
    if shown := summed.first_undeclared:
        count = counted(summed.undeclared, "request")
        yield f"Answered outside the declared range, which is no fault: {count}, such as {shown.request}."


def property_lines(record: Record, most: int = sys.maxsize) -> Iterator[str]:
    by_outcome = {o: [r for r in record.properties if r.outcome == o] for o in ("held", "broken", "untested")}
    counts = ", ".join(f"{len(results)} {outcome}" for outcome, results in by_outcome.items() if results)
    if counts:
        yield f"{'FAIL' if by_outcome['broken'] else 'PASS' if by_outcome['held'] else 'NOTE'}  Properties: {counts}."
    for result in by_outcome["broken"][:most]:
        yield f"  {result.name}: {result.explanation}"
        yield from (f"    {record.repeat(record.subjects[0].name, str(case))}" for case in result.counterexample)
    for label, results in (("also broken", by_outcome["broken"][most:]), ("untested", by_outcome["untested"])):
        if results:
            yield from clauses(f"  {label}: {_some([result.name for result in results], 2 + most, '; ')}", "    ")


def _failing_functions(record: Record, most: int) -> Iterator[str]:
    groups: dict[str, list[Tally]] = {}
    for tally in by_harm(record.ordered()):
        groups.setdefault(tally.function, []).append(tally)
    ranked = list(groups.items())
    for function, tallies in ranked[:most]:
        own = record.standard_for(tallies[0].subject, function).bar
        yield ""
        yield function + (f", at {own}" if own not in (record.bar, record.standard.bar) else "")
        shown = tallies[: most if len(ranked) == 1 else (most + 1) // 2]
        width = max(len(tally.region) for tally in shown)
        for tally in shown:
            yield from clauses(f"  {tally.region:{width}}  {region_line(tally)}", " " * (width + 4))
        if rest := [f"{tally.region} ({tally.failed:,})" for tally in tallies[len(shown) :]]:
            yield from clauses(f"  and in {_some(rest, 2 + most)}", "    ")
        # The most harmful failure comes first. The one with the fewest digits follows if there is room.
        first, worst = tallies[0].most_harmful, worst_of(tally.worst_failure for tally in tallies)
        if first and first != worst:
            yield from case_lines(record, first, f"  worst {tallies[0].region.replace(CUSTOM, 'ordinary')}: ")
        if worst and (first == worst or len(ranked) <= 2 <= most or most == _ALL):
            yield from case_lines(record, worst, "  worst found: ")
    if others := [f"{function} ({sum(tally.failed for tally in tallies):,})" for function, tallies in ranked[most:]]:
        yield ""
        yield from clauses(f"Also failing: {_some(others, 4 + 2 * most)}.", "  ")


def _some(names: Sequence[str], most: int, gap: str = ", ") -> str:
    return gap.join([*names[:most], *([f"and {len(names) - most:,} more"] if len(names) > most else [])])


def region_line(tally: Tally) -> str:
    worst = tally.worst_failure
    unanswered = [f"{tally.failures[s]:,} {s}" for s in ("error", "crash", "hang") if tally.failures[s]]
    depth = ", ".join(unanswered) or f"down to {figures.floored(worst.digits or 0 if worst else 0)} digits"
    return f"{tally.failed:,} of {tally.graded:,} fail ({depth}) at {figures.ranges(tally.failing)}"


def _sentences(text: str) -> list[str]:
    return packed(re.split(r"(?<=\.) (?=[A-Z])|(?<=,) (?=so )", text))


def _listed(functions: Sequence[str]) -> str:
    return ", ".join(functions) if len(functions) <= 6 else f"{len(functions)} functions"


def printing_notes(record: Record) -> list[str]:
    return [
        figures.printing_advice(name, printing, sum(tally.failed for tally in record.select(name)))
        for name, printing in record.printing.items()
    ]


def lines(record: Record, verbose: bool = False) -> list[str]:
    """What a check has to say: all of it, or as much as there is room for."""
    whole = _lines(record, _ALL)
    if verbose or len(whole) <= ROOM:
        return whole
    shorter = (_lines(record, most) for most in (8, 6, 5, 4, 3, 2, 1))
    said = next((some for some in shorter if len(some) < ROOM), None) or _lines(record, 0)
    return [*said, "Left out: lesser faults and details. See --verbose, -f NAME, or --out DIR."]


def _lines(record: Record, most: int) -> list[str]:
    """The verdict, with at most `most` entries in each list."""
    name = record.subjects[0].name
    said = [f"FAIL  {function}: {words}" for function, words in record.slips.items()]
    said += _digit_lines(record, most) if record.by_digits else ()
    if record.changes:
        said += changes.verdict_lines(record.changes, name, partial(record.repeat, name), most)
    if record.broken:
        said = [re.sub("^PASS", "NOTE", line) for line in said]
    return [*said, *found_lines(record, name, most), *coverage_lines(record), *property_lines(record, most)]


def complaints(record: Record, tally: Tally) -> list[str]:
    """Why one region of one function fails; empty if it does not."""
    said = [cause] if (cause := record.broken.get(tally.key[:2])) else []
    if record.by_digits and tally.worst_failure:
        said += [region_line(tally), *case_lines(record, tally.worst_failure, "worst found: ")]
    if record.changes and record.changes.regressed:
        own = [change for change in record.changes.worse if (change.function, change.region) == tally.key[1:]]
        said += [line.strip() for line in changes.details(own, partial(record.repeat, tally.subject))]
    return said
