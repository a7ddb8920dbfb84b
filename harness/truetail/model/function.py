"""What a function is: its arguments, its regions, and where conventions differ."""

import math
from collections.abc import Callable, Iterable, Mapping
from dataclasses import KW_ONLY, dataclass, field
from enum import Enum, auto
from typing import Any, Literal, NamedTuple

import numpy as np
from numpy.typing import NDArray

Value = float | tuple[float, ...]
Floats = NDArray[np.float64]
Mask = NDArray[np.bool_]
Column = NDArray[Any]
"""One argument of many requests: doubles, or for a sample an object array of tuples."""

Draw = Callable[[np.random.Generator, int, Mapping[str, Column]], Column]
"""Draws n values of one argument, given the columns that were drawn before it."""

SMALLEST = math.ulp(0.0)
LARGEST = math.nextafter(math.inf, 0)
EVERYDAY = "everyday"
"""The name of each function's first region."""


Role = Literal["variate", "probability", "shape", "degrees of freedom", "location", "scale", "size", "other"]
"""What an argument means. A `variate` is what a density or a tail is a function of; a `size` counts observations."""


def members(value: Value) -> tuple[float, ...]:
    return value if isinstance(value, tuple) else (value,)


class Returns(Enum):
    """What a function's value means."""

    DENSITY = auto()
    """A density, or a probability mass."""
    LOG_DENSITY = auto()
    LOWER_TAIL = auto()
    UPPER_TAIL = auto()
    LOG_LOWER_TAIL = auto()
    LOG_UPPER_TAIL = auto()
    LOWER_QUANTILE = auto()
    UPPER_QUANTILE = auto()
    ONE_SIDED_P = auto()
    TWO_SIDED_P = auto()
    LOGARITHM = auto()
    OTHER = auto()

    @property
    def density(self) -> bool:
        return self in (Returns.DENSITY, Returns.LOG_DENSITY)

    @property
    def quantile(self) -> bool:
        return self in (Returns.LOWER_QUANTILE, Returns.UPPER_QUANTILE)

    @property
    def monotone(self) -> bool:
        """Tails and quantiles have no peak between two nearby inputs."""
        return self.name.endswith(("_TAIL", "_QUANTILE"))

    @property
    def upper(self) -> bool:
        return self in (Returns.UPPER_TAIL, Returns.LOG_UPPER_TAIL, Returns.UPPER_QUANTILE)

    @property
    def logarithm(self) -> bool:
        return self in (Returns.LOG_DENSITY, Returns.LOG_LOWER_TAIL, Returns.LOG_UPPER_TAIL, Returns.LOGARITHM)


@dataclass(frozen=True)
class Argument:
    """An argument's valid range, ends included. For a sample it is the range of each member."""

    low: float = -LARGEST
    high: float = LARGEST
    _: KW_ONLY
    name: str = ""
    role: Role = "other"
    kind: Literal["real", "count", "sample"] = "real"
    """A count is drawn whole, is written in decimal, and is exact, so that it earns no allowance."""
    whole: bool = False
    """It is a count, and any value with a fraction is invalid."""
    everyday: tuple[float, float] | None = None
    """Its range in the first region, where the regions follow from the ranges."""
    sample: bool = False
    """It is a list of values."""
    fewest: int = 1
    """For a sample: the least number of values that is valid."""

    def __post_init__(self) -> None:
        object.__setattr__(self, "sample", self.sample or self.kind == "sample")
        if self.sample or self.whole:
            object.__setattr__(self, "kind", "sample" if self.sample else "count")

    def admits(self, value: Value) -> bool:
        if isinstance(value, tuple):
            return len(value) >= self.fewest and all(map(self.admits, value))
        return self.low <= value <= self.high and not (self.whole and value % 1)


@dataclass(frozen=True, eq=False)
class Region:
    """A named part of a domain. One with no draws is a fixed list, which the shipped tables hold.

    The draws run in order. A key that is no argument's name is a hidden value for later draws to share.
    """

    name: str
    summary: str
    draws: Mapping[str, Draw] = field(default_factory=dict)
    shipped: int = 48
    """How many of its requests come with truetail, along with their truth."""
    listed: Callable[[], Iterable[tuple[Value, ...]]] | None = None
    """Makes the arguments of a fixed list, unless reference_data/ has it under the region's name."""
    by_dtype: bool = False
    """Whether its draws follow the limits of the dtype, so that the shipped requests serve only for doubles."""

    @property
    def fixed(self) -> bool:
        return not self.draws


class Route(NamedTuple):
    """A way to a function's value and, unless difference quotients will do, to its sensitivity Σ|xᵢ ∂f/∂xᵢ|.

    A reference takes mpf arguments (a sample stays a tuple of floats), and returns a value good to the current
    precision or raises `NoTruth`. A fast route takes columns of valid arguments, and returns an `Estimate`; its
    sensitivity is a natural logarithm, and NaN where declined.
    """

    value: Callable[..., Any]
    sensitivity: Callable[..., Any] | None = None


@dataclass(frozen=True)
class Distribution:
    """What the density, tails and quantiles of one distribution have in common."""

    name: str
    symmetric: bool = False
    """Whether it is symmetric about 0."""
    discrete: bool = False
    support: tuple[float, float] = (-math.inf, math.inf)
    """The widest that any parameters give. A variate may be valid outside it, where the density is 0."""
    sampled_at: tuple[float, ...] = ()
    """The values of its one parameter at which a subject's sampler is tested; empty if samplers draw from another."""


def no_conventions(*args: Any) -> tuple[float, ...]:
    return ()


@dataclass(frozen=True, eq=False)
class Function:
    """A function that can be graded."""

    name: str
    summary: str
    arguments: tuple[Argument, ...]
    regions: tuple[Region, ...]
    reference: Route
    _: KW_ONLY
    family: str
    fast: Route | None = None
    returns: Returns = Returns.OTHER
    distribution: Distribution | None = None
    conventions: Callable[..., tuple[float, ...] | None] = no_conventions
    """From a request's arguments: the other answers that libraries give for good reason where the truth is not finite.

    A NaN among them accepts an error too. None in place of the tuple accepts any answer.
    """
    finite_conventions: bool = False
    """Whether `conventions` also speaks of requests whose truth is finite."""
    special: Callable[..., float | None] = lambda *args: None
    """From a request's arguments as doubles: the exact value at a pole, a limit or the like, and elsewhere None.

    It is NaN where the value is not real. Such a value earns no allowance.
    """
    special_domain: bool = False
    """Whether `special` overrules the ranges: a request is invalid if it gives NaN, and valid if it gives a number."""
    restated: Callable[..., tuple[Value, ...]] | None = None
    """Gives other arguments with the same value, in place of those that a formula cannot take, such as −0."""
    exact: bool = False
    """Whether its inputs count as exact, as for C's math.h: it earns no allowance, and the sign of a zero is graded."""
    screen: Callable[[float, float, int], tuple[Floats, ...] | None] | None = None
    """For a function of one argument, where no polynomial can follow it: a formula in doubles, or None if it has none.

    It takes the first, the step and the number of evenly spaced floats in one binade. It gives terms whose sum is the
    value, each good to 14 digits. It only picks the inputs of an exhaustive check whose truth is worth having.
    """
    laws: tuple[Any, ...] = ()
    """Its own `Law`s. Each takes the place of any law of the same name that follows from the roles of the arguments."""
    causes: tuple[Any, ...] = ()
    """Its own `Cause`s, which a hunt tests before those that follow from the roles of the arguments."""
    variants: Mapping[str, Callable[..., Any]] = field(default_factory=dict)
    """What people compute in its place, in words and as a formula of a request's numbers."""
    built_in: bool = True
    """False for a user's formula. That bounds its own error and time, and none of its truths is shipped or cached."""
    added_later: bool = False
    """It was not built in at first, so in a stored file its name may stand for a user's own function."""
    source: str = ""
    """For a user's formula: its file, which commands that repeat a case give to `--reference`."""

    @property
    def argument_names(self) -> tuple[str, ...]:
        return tuple(argument.name for argument in self.arguments)

    @property
    def discrete_quantile(self) -> bool:
        return self.returns.quantile and self.distribution is not None and self.distribution.discrete

    def admits(self, *args: Value) -> bool:
        """Whether a request is valid."""
        if self.special_domain and (value := self.special(*args)) is not None:
            return not math.isnan(value)
        return all(map(Argument.admits, self.arguments, args))

    def positions(self, *roles: Role) -> list[int]:
        """Of the arguments that have one of these roles."""
        return [i for i, argument in enumerate(self.arguments) if argument.role in roles]

    def region(self, name: str) -> Region | None:
        return next((region for region in self.regions if region.name == name), None)
