"""What a subject is held to."""

import math
from dataclasses import dataclass, replace
from numbers import Real

from truetail.errors import UsageError
from truetail.model.dtype import FLOAT64, Dtype
from truetail.numerals import format_number
from truetail.subjects.model import Subject

MOST_DIGITS = 16


@dataclass(frozen=True)
class Standard:
    """A case passes if it meets the bar or, unless `strict`, with an error within the allowance.

    The bar is `ulps` if that is set, and else `digits`. With `ulps` set, `digits` is the number of digits that an error
    of so many ulps is sure to leave, for the code that needs a relative tolerance.
    """

    digits: float = 12
    strict: bool = False
    dtype: Dtype = FLOAT64
    ulps: float | None = None
    explicit: bool = False
    """True if the command or the call itself gave the bar, which then overrides a function's own."""
    flush_subnormals: bool = False
    """Whether a subnormal input may be taken as zero, and zero be given for a subnormal result."""

    def __post_init__(self) -> None:
        if not 0 < self.digits <= MOST_DIGITS:
            raise UsageError(f"--digits must be above 0 and at most {MOST_DIGITS}, not {self.digits:g}")

    @classmethod
    def of(
        cls, digits: float | None = None, strict: bool = False, dtype: Dtype = FLOAT64, ulps: float | None = None
    ) -> "Standard":
        if digits is None and ulps is None:
            return replace(cls.of(dtype.default_digits, strict, dtype, dtype.default_ulps), explicit=False)
        if digits is not None and ulps is None:
            return cls(digits, strict, dtype, None, True)
        if digits is not None:
            raise UsageError("--digits and --ulps each set the bar; give one of them")
        if not isinstance(ulps, Real) or not 0 < ulps < math.inf:
            raise UsageError(f"--ulps must be a finite number above 0, not {ulps!r}")
        # An ulp is at most ε of the value.
        left = math.floor(-100 * (math.log10(ulps) + math.log10(dtype.epsilon))) / 100
        return cls(min(max(left, 0.01), MOST_DIGITS), strict, dtype, float(ulps), True)

    def for_function(self, subject: Subject, function: str) -> "Standard":
        """With the bar that the subject states for this function, if any."""
        own = subject.bars.get(function)
        if own is None or self.explicit:
            return self
        bar = Standard.of(own.digits, dtype=self.dtype, ulps=own.ulps)
        return replace(self, digits=bar.digits, ulps=bar.ulps)

    @property
    def bar(self) -> str:
        """In words: `12 digits`, `4 ulps`."""
        number, unit = (self.digits, "digit") if self.ulps is None else (self.ulps, "ulp")
        return f"{number:g} {unit}{'s' * (number != 1)}"

    @property
    def bar_flags(self) -> list[str]:
        return ["--digits", format_number(self.digits)] if self.ulps is None else ["--ulps", format_number(self.ulps)]

    @property
    def flush_flags(self) -> list[str]:
        return ["--flush-subnormals"] * self.flush_subnormals

    @property
    def out_of_reach(self) -> str:
        """Why no subject can be sure to meet the bar; empty if one can."""
        rounded = f"Even a correctly rounded {self.dtype.noun} may"
        if self.ulps is not None:
            return f"{rounded} be 0.5 ulps off; allow that much." if self.ulps < 0.5 else ""
        sure = self.dtype.bits * math.log10(2)
        shown = math.floor(100 * sure) / 100
        return f"{rounded} have only {shown} digits; ask for fewer." if self.digits > sure else ""
