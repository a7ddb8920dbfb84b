"""A check of one subject, as the command, the Python API and the pytest plugin all make it."""

import fnmatch
import shlex
from contextlib import closing
from dataclasses import dataclass, replace
from functools import cached_property, partial
from pathlib import Path

from truetail.baselines import file, keeping
from truetail.errors import NothingGraded, UsageError
from truetail.inputs.selection import Selection
from truetail.model.catalogue import catalogue, find, in_brief, matching
from truetail.model.dtype import FLOAT64
from truetail.model.function import Function
from truetail.reporting import verdict
from truetail.results.baseline import Baseline, Cell
from truetail.results.comparison import Comparison
from truetail.results.record import Record, reference_flags, setting_flags, was_graded
from truetail.running.plan import Given, assign, on_record, plan, subjects_for, within_domains
from truetail.running.slips import slips_of
from truetail.running.work import Task
from truetail.subjects.model import Subject
from truetail.workflows.options import Options
from truetail.workflows.run import survey


@dataclass(frozen=True)
class Check:
    """A subject and what it is held to. With a baseline and no explicit bar, the baseline alone decides."""

    given: Given
    asked: Options
    properties: bool = False
    baseline: Path | None = None
    update: bool = False

    def run(self, only: Cell | None = None) -> Record:
        """`only` narrows it to one function and region."""
        options, conclude = self.options, partial(self._conclude, only=only)
        tasks = self.tasks if only is None else [part for task in self.tasks for part in task.within(*only)]
        # Only an update of all its cells takes a float32 baseline of release 0.1 off its arrays of doubles.
        cells = {(part.function.name, part.region) for task in tasks for part in task.chunk.parts}
        if self.update and self.recorded and cells >= self.recorded.cells.keys():
            options = replace(options, settings=replace(options.settings, arrays_of_doubles=False))
        return survey([self.subject], tasks, options, verdict.lines, conclude, keep_all=self.baseline is not None)

    def _conclude(self, record: Record, only: Cell | None) -> None:
        """Adds the baseline's and the properties' results, and raises if too little was graded for a verdict.

        An update makes sure of that first, so that it never records a run that then ends in an error.
        """
        if record.broken and self.update:
            record.require_calls([f"{self.baseline} was not updated."])
        # Against a baseline, a subject that no longer answers anything has regressed.
        if self.recorded is None or (self.update and only not in self.recorded.cells):
            record.require_grades()
        if self.update and only is None:
            self._require_named(record)
        if self.baseline is not None:
            record.by_digits = record.standard.explicit
            record.changes = self._compare(record, self.baseline, whole=only is None)
        if self.properties:
            self._test_properties(record)
        if not verdict.passed(record):
            record.slips = slips_of(record)
            return
        record.require_grades()
        if only is None:
            self._require_named(record)

    @cached_property
    def recorded(self) -> Baseline | None:
        if self.baseline is None and self.update:
            raise UsageError("--update records a baseline, so it needs --baseline FILE")
        if self.baseline is None or (self.update and not self.baseline.exists()):
            return None
        baseline = file.read(self.baseline)
        if self.asked.settings.dtype_given and (dtype := self.asked.selection.dtype) != baseline.dtype:
            raise UsageError(
                f"{self.baseline} is in {baseline.dtype.name}, so {dtype.name} needs a baseline of its own"
            )
        return baseline

    @cached_property
    def options(self) -> Options:
        """Those that were asked for, with what the baseline remembers."""
        return self.asked.like(self.recorded) if self.recorded else self.asked

    @property
    def selection(self) -> Selection:
        return self.options.selection

    @cached_property
    def functions(self) -> list[Function]:
        """Those of `-f`, or else the baseline's."""
        return self.selection.named() or [find(name) for name in (self.recorded or Baseline()).functions]

    @cached_property
    def subject(self) -> Subject:
        from_baseline = bool(self.recorded and not self.selection.functions)
        return subjects_for([self.given], self.functions, self.options.config, self.options.settings, from_baseline)[0]

    @cached_property
    def tasks(self) -> list[Task]:
        selection, recorded, tell = self.selection, self.recorded, self.options.tell
        if recorded is None or (self.update and self._redrawn):
            return plan([self.subject], selection, tell)
        self._require_recorded(recorded)
        parts, held = keeping.recorded_parts(recorded, selection), recorded.functions
        # A library's table, or a mapping, may have gained a function since the baseline was recorded.
        new = [] if selection.functions else [n for n in catalogue() if n in self.subject.listed and n not in held]
        if self.update:  # it adds the shipped requests of any function or region that is asked for and not on record
            wanted = (f for f in (*self.functions, *map(find, new)) if selection.regions or f.name not in held)
            added = [p for f in wanted for p in selection.parts_of(f) if (f.name, p.region) not in recorded.cells]
            parts += within_domains(added, [self.subject], selection)
        elif new:
            tell(f"{self.baseline} has no record of {', '.join(new)}; --update adds it.")
        if not parts:
            raise UsageError(f"{self.baseline} holds no case that fits these options; it has {in_brief(held)}")
        if selection.samples is not None or selection.seed is not None or selection.cases is not None:
            tell(f"The requests are those of {self.baseline}; --samples, --seed and --cases count with --update.")
        if self.subject.rows:
            return on_record(self.subject, parts, selection, tell)
        return assign(parts, [self.subject], everything=True)

    def _require_recorded(self, recorded: Baseline) -> None:
        """What is asked for by name has to be there, or a typo would narrow the check in silence."""
        selection, held, regions = self.selection, set(recorded.functions), [region for _, region in recorded.ordered()]
        selection.require_arguments(self.functions)
        selection.require_regions([*regions, *(region.name for f in self.functions for region in f.regions)])
        absent = [name for name in selection.functions if held.isdisjoint(f.name for f in matching([name]))]
        absent += [f"the region {name}" for name in selection.regions if not fnmatch.filter(regions, name)]
        if absent and not self.update:
            raise UsageError(f"{self.baseline} has no record of {absent[0]}; record it with --update")

    @property
    def _redrawn(self) -> bool:
        """Whether an update replaces the recorded requests with new ones."""
        return self.selection.fresh or self.selection.cases is not None or bool(self.subject.rows)

    def _compare(self, record: Record, path: Path, whole: bool) -> Comparison:
        if self.update or self.recorded is None:
            redrawn = whole and self._redrawn and not self.selection.regions
            changes = keeping.update(record, self.options.engine, path, redrawn)
        else:
            changes = keeping.hold(record, self.options.engine, self.recorded)
        # Regions that were not checked must not have their regressions recorded along with the improvement.
        words = [self.subject.spelling, *(word for name in self.selection.functions for word in ("-f", name))]
        words += [word for name in self.selection.regions for word in ("--region", name)]
        words += reference_flags(catalogue())  # the baseline may hold more functions than were checked
        words += [*setting_flags(record.settings), *record.standard.flush_flags, "--baseline", str(path), "--update"]
        command = shlex.join(["truetail", "check", *words])
        if self.subject.spellings and list(self.subject.spellings.values()) != [self.subject.spelling]:
            command = f"truetail.check(subject, baseline={str(path)!r}, update=True), with the same options"
        return replace(changes, source=str(path), update_command=command)

    def _require_named(self, record: Record) -> None:
        """A function that was asked for by name has not passed if it was never graded.

        A function that is listed in truetail.toml or in a mapping counts as asked for too, unless the options or a
        baseline pick the requests.
        """
        picked = replace(self.selection, samples=None, seed=None, dtype=FLOAT64) != Selection() or self.recorded
        for name in self.selection.functions or (() if picked else self.subject.listed):
            if name in catalogue() and not was_graded(tallies := record.select(function=name)):
                what = f"nothing of {name} was graded"
                if not tallies and self.subject.offers(name):
                    raise NothingGraded(f"{what}: none of its requests fits these options")
                raise NothingGraded(record.why_ungraded(tallies, what))

    def _test_properties(self, record: Record) -> None:
        from truetail.properties.checking import check_properties
        from truetail.properties.sampler import check_sampler

        regions = tuple(record.regions) if self.selection.regions else ()
        selection = replace(self.selection, regions=regions, seed=record.seed)
        with closing(self.subject.start(record.settings)) as session:
            record.properties = check_properties(session, self.subject, record.functions, record.standard, selection)
        for distribution in dict.fromkeys(find(name).distribution for name in record.functions):
            if distribution and (fit := check_sampler(self.subject, distribution, selection)):
                record.properties.append(fit)
