"""What a law is.

An answer that is right to N digits confines the truth to an interval. A law is a relation between true values, and
is broken only if no values in those intervals satisfy it. So it blames only answers that grading would fail too.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, Protocol

from truetail.model.function import Argument, Value
from truetail.model.interval import Interval
from truetail.model.request import Request

Args = tuple[Any, ...]
Example = tuple[Args, int]
"""Arguments of a law's main function, and a turn: a small number with which the law picks a step or a scale."""


class Undecided(Exception):
    """This example tests nothing. The message says why, in a few words."""


class Unanswered(Undecided):
    """The law applies, but the subject gave no number or the allowance is not known. The verdict mentions these."""


@dataclass(frozen=True)
class Reading:
    """An answer, and the interval that the truth must lie in if the answer passes."""

    request: Request
    answer: float
    truth: Interval


class Domain(Protocol):
    """The numbers that a law may ask about: those of the subject's format, within the user's ranges."""

    def nearest(self, value: float) -> float: ...

    def beyond(self, value: float, direction: float) -> float:
        """The next number after `value`, downwards for a negative direction."""

    def whole(self, argument: Argument) -> bool: ...

    def admits(self, argument: Argument, value: Value) -> bool: ...


class Reader(Protocol):
    """A law's view of the subject."""

    @property
    def domain(self) -> Domain: ...

    def read(self, *requests: Request) -> list[Reading]:
        """Raises Undecided unless each lies in the domain and has a number for an answer."""

    def answers(self, *requests: Request) -> list[float]:
        """The bare answers, which may be NaN."""


@dataclass(frozen=True)
class Breach:
    message: str
    requests: tuple[Request, ...]


Test = Callable[[Reader, Args, int], Breach | None]


@dataclass(frozen=True)
class Law:
    title: str
    statement: str
    functions: tuple[str, ...]
    """The main function, whose regions give the examples, then any other that the test asks for."""
    test: Test

    @property
    def name(self) -> str:
        return f"{self.functions[0]} {self.title}"
