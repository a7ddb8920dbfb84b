"""What every kind of subject has in common."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from enum import IntEnum
from typing import Any, Protocol

import numpy as np
from numpy.typing import NDArray

from truetail.inputs.stated_domain import StatedDomain
from truetail.model.batch import Batch, Rows
from truetail.model.dtype import FLOAT64, Dtype
from truetail.model.function import Floats

DEFAULT_TIMEOUT = 5.0


class Status(IntEnum):
    ANSWERED = 0
    ERROR = 1
    CRASH = 2
    HANG = 3
    UNSUPPORTED = 4
    NO_TRUTH = 5

    @property
    def label(self) -> str:
        return self.name.lower().replace("_", "-")


@dataclass
class Answers:
    """What a subject made of a batch, row for row. `values` is NaN wherever the status is not ANSWERED."""

    values: Floats
    status: NDArray[np.uint8]
    notes: dict[int, str] = field(default_factory=dict)
    """By row: the subject's error message, or how it died."""
    printed: NDArray[np.uint8] | None = None
    """For answers that came as decimal text, how many significant digits each had (0 for inf, NaN and hex)."""
    seconds: float | None = None
    """Time spent inside the subject, without start-up or transport, where that can be measured."""
    remarks: list[str] = field(default_factory=list)
    """What the user should hear about the batch as a whole, such as debug lines that were skipped."""
    slip: str = ""
    """The first error that may be the user's mistake in writing the call, such as an answer that is an object."""
    start_up: float = 0.0
    """The seconds that the next batch will wait for a program to start, if it follows this one at once."""
    vectorized: bool = False
    """True if a user's subject was given arrays, so that an answer may depend on the other requests of its batch."""

    @classmethod
    def filled(cls, count: int, status: Status) -> "Answers":
        return cls(np.full(count, np.nan), np.full(count, status, dtype=np.uint8))

    def refuse(self, row: int, status: Status, note: str) -> None:
        """Put a status in place of a value."""
        self.values[row], self.status[row] = np.nan, status
        if note:
            self.notes[row] = note

    def take(self, rows: Rows) -> "Answers":
        kept = np.arange(len(self.values))[rows].tolist() if self.notes else []
        notes = {new: self.notes[old] for new, old in enumerate(kept) if old in self.notes}
        printed = None if self.printed is None else self.printed[rows]
        return Answers(self.values[rows], self.status[rows], notes, printed, None, self.remarks)


@dataclass(frozen=True)
class Settings:
    """How subjects are run."""

    timeout: float = DEFAULT_TIMEOUT
    hexadecimal: bool = False
    dtype: Dtype = FLOAT64
    many_batches: bool = False
    """Many small batches will follow, as in a hunt, so a program that is slow to start may be started ahead of need."""
    dtype_given: bool = False
    """If so, it must be that of a baseline, and a command that repeats a case names it even if it is the default."""
    arrays_of_doubles: bool = False
    """Whatever the dtype, as for a baseline that was recorded so."""


@dataclass(frozen=True)
class Bar:
    """The accuracy that a subject states for one function: one of the two."""

    digits: float | None = None
    ulps: float | None = None


@dataclass(frozen=True)
class Found:
    """What is to be said of a subject whose calls truetail has worked out."""

    unfit: Mapping[str, str] = field(default_factory=dict)
    """By function: the library's name that alone speaks for it, since the values match nothing."""
    left_out: Sequence[str] = ()
    """Names that were tried, and are a second name of some function or mean something else."""
    unknown: Sequence[str] = ()
    """The library's other functions, which were never called."""


class Session(Protocol):
    """A subject that is ready to answer. It outlives its subject's crashes and hangs."""

    def answer(self, batch: Batch) -> Answers:
        """Raises UsageError only if the subject cannot start at all."""

    def close(self) -> None:
        """Leaves no process behind."""


@dataclass(frozen=True, eq=False)
class Subject:
    """The thing under test, described so that it can be sent (by cloudpickle) to another process and started."""

    name: str
    spelling: str
    """What names it on a command line, with no short name: `simpson:panels=128`, `cmd:./port`."""
    start: Callable[[Settings], Session]
    functions: frozenset[str] | None = None
    """The functions that it offers, or None if only asking can tell, as with a program."""
    version: str = ""
    language: str = ""
    """`Python`, or the language of a compiled or foreign subject; empty if unknown."""
    integer: tuple[str, ...] = ()
    """Arguments for which it takes whole numbers only."""
    domains: Mapping[str, StatedDomain] = field(default_factory=dict)
    """By function, where it states one."""
    spellings: Mapping[str, str] = field(default_factory=dict)
    """By function, where no one spelling serves them all, as with a mapping of callables. Empty if there is none."""
    calls: Mapping[str, str] = field(default_factory=dict)
    """By function, for `py:` and `lib:`."""
    places: Mapping[str, str] = field(default_factory=dict)
    """By function, how a message names a call that the user wrote. If that gives no number, there is no verdict."""
    found: Found | None = None
    bars: Mapping[str, Bar] = field(default_factory=dict)
    """By function, where it states its own accuracy. `Standard.for_function` applies them."""
    knobs: Mapping[str, Sequence[float]] = field(default_factory=dict)
    """Options that trade cost for accuracy, each with settings from the cheapest up."""
    needs_function: bool = False
    """True if it is a user's callable or call, as with `py:` and `lib:`."""
    rows: tuple[tuple[Batch, Answers], ...] = ()
    """For a file of results: its rows, which are the requests that it is graded on."""
    stored: bool = False
    """True if its answers are looked up and not computed, so that it cannot be timed or searched."""
    stopwatch: Callable[[Batch, Settings], float | None] | None = None
    """Nanoseconds for each call, where `Answers.seconds` cannot tell. Use `timing.nanoseconds_per_call`."""
    sweeper: Callable[[Settings], Any] | None = None
    """For a callable in a worker: starts a session that also has `sweep`, and does not heed the stated domain."""
    timing_is_estimate: bool = False
    """True if its time is a difference of two timings, as with a user's program or C function."""
    declines: Callable[[Sequence[Batch], Settings], frozenset[str] | None] | None = None
    """For a program: which of the batches' functions it answers only with `unsupported`, or None if that is unclear.

    It asks all the batches in one run, where a session would start the program for each.
    """

    @property
    def listed(self) -> list[str]:
        """The functions of a table or a mapping, which the user has named one by one."""
        return [name for name in (*self.domains, *self.spellings) if self.offers(name)]

    def domain(self, function: str) -> StatedDomain:
        return self.domains.get(function) or StatedDomain()

    def offers(self, function: str) -> bool:
        return self.functions is None or function in self.functions
