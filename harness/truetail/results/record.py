"""All that is known of a run. Every report is drawn from this."""

import shlex
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from itertools import groupby

from truetail.errors import NothingGraded, UsageError
from truetail.grading.grades import Grades
from truetail.grading.printing import ShortPrinting
from truetail.grading.standard import Standard
from truetail.model.catalogue import catalogue
from truetail.numerals import format_number
from truetail.results.comparison import Comparison
from truetail.results.findings import Finding
from truetail.results.properties import PropertyResult
from truetail.results.tallies import Tally, total, why_no_truth
from truetail.subjects.model import DEFAULT_TIMEOUT, Settings, Subject

Key = tuple[str, str, str]
"""A subject's name, a function and a region."""

FORMAT = 1
"""The format version of report.json, which is a record's stored form."""
_MOST_REMARKS = 5


@dataclass
class Outcome:
    """What one chunk adds to a record."""

    tallies: list[Tally] = field(default_factory=list)
    grades: list[Grades] = field(default_factory=list)
    csv: list[str] = field(default_factory=list)
    remarks: list[tuple[str, str]] = field(default_factory=list)
    printing: dict[str, ShortPrinting] = field(default_factory=dict)
    costs: dict[str, tuple[float, int]] = field(default_factory=dict)
    """By subject: the seconds spent in it, and the calls."""
    broken: dict[str, str] = field(default_factory=dict)
    """By subject: why the function cannot be called."""


@dataclass
class Record:
    subjects: tuple[Subject, ...]
    standard: Standard
    settings: Settings
    seed: int = 0
    command: str = ""
    tallies: dict[Key, Tally] = field(default_factory=dict)
    grades: dict[Key, list[Grades]] = field(default_factory=dict)
    """The first grades of each region, or all of them, as the run was asked to keep."""
    remarks: dict[str, list[str]] = field(default_factory=dict)
    printing: dict[str, ShortPrinting] = field(default_factory=dict)
    costs: dict[tuple[str, str], tuple[float, int]] = field(default_factory=dict)
    """By subject and function: the seconds spent in the subject, and the calls."""
    changes: Comparison | None = None
    """The changes from a baseline."""
    by_digits: bool = True
    """False if only a baseline decides the verdict."""
    properties: list[PropertyResult] = field(default_factory=list)
    findings: list[Finding] | None = None
    """The distinct faults; None unless this is the record of a hunt."""
    broken: dict[tuple[str, str], str] = field(default_factory=dict)
    """By subject and function: why it cannot be called. The others are graded, but there is no pass."""
    slips: dict[str, str] = field(default_factory=dict)
    """By function: what its answers are the values of, and the call to try."""
    _by_function: dict[str, list[Tally]] = field(default_factory=dict, init=False, repr=False)

    def add(self, function: str, outcome: Outcome, keep: int | None) -> None:
        for tally in outcome.tallies:
            if self.tallies.setdefault(tally.key, tally) is tally:
                self._by_function.setdefault(tally.function, []).append(tally)
            else:
                self.tallies[tally.key].add(tally)
        for grades in outcome.grades:
            kept = self.grades.setdefault((grades.subject, function, grades.region), [])
            if (room := len(grades) if keep is None else keep - sum(map(len, kept))) > 0:
                kept.append(grades if len(grades) <= room else grades.take(slice(room)))
        for name, cause in outcome.broken.items():
            self.broken.setdefault((name, function), cause)
        for name, remark in outcome.remarks:
            remarks = self.remarks.setdefault(name, [])
            if remark not in remarks and len(remarks) < _MOST_REMARKS:
                remarks.append(remark)
        for name, printing in outcome.printing.items():
            self.printing[name] = self.printing[name] + printing if name in self.printing else printing
        for name, (seconds, calls) in outcome.costs.items():
            before = self.costs.get((name, function), (0.0, 0))
            self.costs[name, function] = before[0] + seconds, before[1] + calls

    def select(self, subject: str | None = None, function: str | None = None, region: str | None = None) -> list[Tally]:
        among = self.tallies.values() if function is None else self._by_function.get(function, ())
        return [tally for tally in among if subject in (None, tally.subject) and region in (None, tally.region)]

    def ordered(self) -> list[Tally]:
        """By subject, then function, then region."""
        subjects = [subject.name for subject in self.subjects]
        tallies = (tally for name in catalogue() for tally in self._by_function.get(name, ()))
        return sorted(tallies, key=lambda tally: subjects.index(tally.subject))

    def offered(self) -> dict[tuple[str, str], list[Tally]]:
        """The tallies of all regions by subject and function, where the subject was graded on the function at all."""
        cells = {key: list(tallies) for key, tallies in groupby(self.ordered(), key=lambda tally: tally.key[:2])}
        return {key: tallies for key, tallies in cells.items() if any(tally.worst for tally in tallies)}

    @property
    def functions(self) -> list[str]:
        """Those on which something was graded."""
        return [name for name in catalogue() if any(tally.worst for tally in self._by_function.get(name, ()))]

    @property
    def regions(self) -> list[str]:
        return list(dict.fromkeys(region for _, _, region in self.tallies))

    def subject(self, name: str) -> Subject:
        return next(subject for subject in self.subjects if subject.name == name)

    def standard_for(self, subject: str, function: str) -> Standard:
        """With the function's own bar, if the subject states one."""
        return self.standard.for_function(self.subject(subject), function)

    @property
    def bar(self) -> str:
        """The bar of the whole run in words, such as `12 digits`."""
        graded = {(tally.subject, tally.function) for tally in self.tallies.values() if tally.worst}
        bars, general = {self.standard_for(*pair).bar for pair in graded}, self.standard.bar
        if len(bars) <= 1:
            return next(iter(bars), general)
        return f"{general} or a function's own bar" if general in bars else "each function's own bar"

    def repeat(self, subject: str, request: str) -> str:
        """The command that repeats a case."""
        return repeat_case(self.subject(subject), request, self.settings, self.standard)

    def require_grades(self) -> None:
        if not was_graded(self.tallies.values()):
            self.require_calls()
            raise NothingGraded(self.why_ungraded(self.tallies.values()))

    def require_calls(self, verdict: Sequence[str] = ()) -> None:
        """Raises if a function could not be called. `verdict` is what the others gave, unless that has been printed."""
        if self.broken:
            raise UsageError("\n".join([*self.broken.values(), *verdict]))

    @property
    def remark_lines(self) -> list[str]:
        return [f"{name}: {remark}" for name, remarks in self.remarks.items() for remark in remarks]

    def why_ungraded(self, tallies: Iterable[Tally], what: str = "nothing was graded") -> str:
        tallies = list(tallies)
        counts = {status: total(tallies).statuses[status] for status in ("unsupported", "no-truth")}
        reasons = ", ".join(f"{count:,} {status}" for status, count in counts.items() if count)
        said = self.remark_lines
        said += [f"{s.name} takes only whole {', '.join(s.integer)}" for s in self.subjects if s.integer]
        stated = {(t.subject, t.function): str(self.subject(t.subject).domain(t.function)) for t in tallies}
        said += [f"{name} states a domain for {of}: {domain}" for (name, of), domain in stated.items() if domain][:3]
        return "\n".join([f"{what} ({reasons or 'not offered'})", *why_no_truth(total(tallies)), *said])


def was_graded(tallies: Iterable[Tally]) -> bool:
    """Whether there is enough for a verdict. If valid requests were asked, refusing the invalid ones is not enough."""
    summed = total(tallies)
    return bool(summed.valid_graded or summed.failed if summed.valid else summed.worst)


def setting_flags(settings: Settings) -> list[str]:
    flags = ["--hex"] * settings.hexadecimal + (settings.dtype.flags or ["--dtype", "float64"] * settings.dtype_given)
    return flags if settings.timeout == DEFAULT_TIMEOUT else [*flags, "--timeout", format_number(settings.timeout)]


def reference_flags(names: Iterable[str]) -> list[str]:
    files = dict.fromkeys(catalogue()[name].source for name in names if name in catalogue())
    return [word for file in files if file for word in ("--reference", file)]


def repeat_case(subject: Subject, request: str, settings: Settings, standard: Standard) -> str:
    """The `truetail at` command for a case. It carries the bar, so that a case that failed fails again."""
    function = request.partition(" ")[0]
    standard = standard.for_function(subject, function)
    held_to = ["--strict"] * standard.strict + standard.flush_flags
    if function in subject.bars or standard.bar_flags != Standard.of(dtype=standard.dtype).bar_flags:
        held_to += standard.bar_flags
    if spelling := subject.spellings.get(function, subject.spelling):
        return repeat_command(spelling, request, settings, held_to)
    # No command can reach a callable such as a lambda, so the case is repeated in Python.
    options: dict[str, object] = {"dtype": settings.dtype.flags and settings.dtype.name, "strict": standard.strict}
    options["flush_subnormals"] = standard.flush_subnormals
    options |= {"ulps": standard.ulps} if standard.ulps else {"digits": standard.digits}
    keywords = "".join(f", {name}={value!r}" for name, value in options.items() if value)
    return f"truetail.at(subject, {request!r}{keywords})"


def repeat_command(spelling: str, request: str, settings: Settings, held_to: Sequence[str] = ()) -> str:
    subject = [*held_to, "--", spelling] if spelling.startswith("-") else [spelling, *held_to]
    files = reference_flags(request.split()[:1])
    return shlex.join(["truetail", "at", *setting_flags(settings), *files, *subject, *request.split()])
