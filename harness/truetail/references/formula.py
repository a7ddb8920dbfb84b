"""A user's formula as a reference: run at rising precisions, until the perturbed runs confirm the plain one."""

import inspect
import math
import signal
import time
import traceback
from collections.abc import Callable, Sequence
from contextlib import suppress
from functools import cached_property, partial
from typing import Any

from mpmath import mp, mpf
from mpmath.libmp import NoConvergence

from truetail.errors import UsageError
from truetail.model import regions
from truetail.model.flat import Flat
from truetail.model.function import Argument, Value
from truetail.numerics.exact.differences import by_differences
from truetail.numerics.exact.precision import OVERFLOW, PRECISION_LOCK, UNDERFLOW, NoTruth, OutOfRange, bound_of
from truetail.references import hooks
from truetail.references.doubles import InDoubles, require_digits
from truetail.references.limits import Neighbours
from truetail.references.run import MPMATH, Run
from truetail.references.state import State
from truetail.time_limit import CAP, TimeUp, share, within

MOST_SECONDS = 5.0
_LEAST_SECONDS = 0.1
_SECONDS_IN_A_SEARCH = 0.5
_MOST_EXTRA_BITS = 16_000  # enough to see the 14th power of the smallest double beside 1
_FAR = 1400  # 2^1400 is above 1e400
_MISTAKES = (NameError, ImportError, AttributeError, TypeError, LookupError, SyntaxError)
_SINGULAR = (ZeroDivisionError, ValueError)  # mpmath raises the second at a pole
_TOLERANCES = {"eps", "dps", "prec", "chop", "almosteq", "ae"}
_INTEGRALS = {"quad", "quadts", "quadgl", "quadosc", "quadsubdiv"}


class Formula:
    def __init__(self, name: str, written: Callable[..., Any], arguments: Sequence[Argument]) -> None:
        self.name, self.written, self.arguments = name, written, arguments
        self._seconds = MOST_SECONDS
        self._finished, self._spent = 0, 0.0
        self._works = False

    @cached_property
    def _state(self) -> State:
        return State(self.written)

    def value(self, *args: Any, insist: bool = False) -> mpf:
        """Good to the current precision. Unless told to `insist`, it stops at a value far below the doubles."""
        return self._guarded(lambda: self._vouched(Flat(self.arguments, args, mp.convert), insist))

    def rough_value(self, *args: Value) -> mpf | None:
        """For a search of the formula's values, which skips the slow ones."""
        token = CAP.set(min(CAP.get(), _SECONDS_IN_A_SEARCH))
        try:
            with PRECISION_LOCK, mp.workprec(64):
                return self._guarded(lambda: self._at(args))
        except NoTruth as error:
            return bound_of(error)
        finally:
            CAP.reset(token)

    def sensitivity(self, *args: Any) -> mpf:
        """Σ|xᵢ ∂f/∂xᵢ| by differences. Each group of numbers is scaled along with its first, which is its *leader*."""
        flat = Flat(self.arguments, args, mp.convert)
        groups = list(flat.groups())

        def value(*leaders: mpf) -> mpf:
            moved = list(flat.numbers)
            for (first, *others), leader in zip(groups, leaders, strict=True):
                if not (argument := flat.arguments[first]).low <= leader <= argument.high:
                    raise NoTruth
                for i in others if leader != moved[first] else ():
                    moved[i] = min(max(moved[i] * leader / moved[first], argument.low), argument.high)
                moved[first] = leader
            try:
                return self.value(*flat.nested(moved))
            except OutOfRange as beyond:
                return bound_of(beyond)

        return by_differences(value, [flat.arguments[g[0]] for g in groups], [flat.numbers[g[0]] for g in groups])

    def conventions(self, *args: Value) -> tuple[float, ...] | None:
        """NaN or an error may stand for infinity, and for the limit at a 0/0. Outside the range, any answer will do."""
        if not all(map(Argument.admits, self.arguments, args)):
            return None

        def singular() -> bool:
            try:
                return not mp.isfinite(self._at(args))
            except _SINGULAR:
                return True

        with PRECISION_LOCK, mp.workprec(64), suppress(NoTruth):
            if self._guarded(singular):
                return (math.nan,)
        return ()

    def _guarded(self, work: Callable[[], Any]) -> Any:
        """Does the work within the time limit. Whatever goes wrong becomes `NoTruth` or a `UsageError`."""
        start, bits = time.process_time(), mp.prec
        try:
            result = within(self._seconds, work)
        except TimeUp:
            self._state.clear_caches()
            seconds = min(self._seconds, CAP.get())
            if seconds == self._seconds:
                # A formula that is slow all over a region must not cost the full time for each of its requests.
                self._seconds = max(seconds / 2, _LEAST_SECONDS, 8 * self._spent / max(1, self._finished))
            raise NoTruth("the formula takes too long") from None
        except InDoubles as error:
            raise self._refusal(error, str(error)) from None
        except (Exception, SystemExit) as error:
            if isinstance(error, NoTruth) or _from_signal_handler(error):
                raise
            self._require_sound(error)
            raise NoTruth(f"the formula raises {_described(error)}") from None
        finally:
            Run.current = None  # the time limit may have interrupted the end of a run
            mp.prec = bits
        self._finished, self._spent, self._works = self._finished + 1, self._spent + time.process_time() - start, True
        return result

    def _at(self, args: Sequence[Value]) -> mpf:
        flat = Flat(self.arguments, args, mp.convert)
        return self._confirmed(flat, flat.numbers)

    def _vouched(self, flat: Flat, insist: bool) -> mpf:
        """mpmath is wrong at some single points, as with kei(0, 0) = -inf, so the neighbours must confirm infinity."""
        at_infinity = any(map(mp.isinf, flat.numbers))
        neighbours = Neighbours(partial(self._confirmed, flat), flat.arguments, flat.numbers)
        try:
            if mp.isnan(value := self._confirmed(flat, flat.numbers, insist)):
                raise ValueError("its value is NaN")
        except _SINGULAR:
            if at_infinity or (limit := neighbours.limit()) is None:
                raise
            return limit
        if (at_infinity or mp.isinf(value)) and not neighbours.lead_to(value):
            raise NoTruth(f"the formula gives {mp.nstr(value, 6)}, but its values nearby do not lead to that")
        return value

    def _confirmed(self, flat: Flat, numbers: Sequence[mpf], insist: bool = False) -> mpf:
        """The plain run's value, or its error, at the first precision where the perturbed runs agree with it."""
        share(hooks.installed)
        bits, names = mp.prec, self._state.names
        # An absolute step, as in mp.diff, must be small beside the smallest argument.
        small = max(0, -min((mp.mag(x) for x in numbers if x), default=0)) // 32 * 32
        args = flat.nested(numbers)
        floor, inner = (bits + 32 + small, 0) if _INTEGRALS.isdisjoint(names) else (bits + 32, 2 * small)
        most, previous, gave_up = floor + _MOST_EXTRA_BITS, None, False
        while True:
            floor = -(-floor // 16) * 16  # mpmath keeps tables for each precision
            runs = [Run(floor, 1, self._state.constants, inner)]
            outcomes = [self._outcome(runs[0], args)]
            if runs[0].one_sided:
                runs.append(Run(floor, -1, self._state.constants, inner))
                outcomes.append(self._outcome(runs[1], args))
            highest = max(floor, runs[0].highest)
            runs.append(Run(highest + (highest // 128 or 1) * 32, for_integrands=inner))
            outcomes.append(value := self._outcome(runs[-1], args))
            if all(isinstance(outcome, Exception) for outcome in outcomes):
                raise value
            agreed = min(_agreed_bits(outcome, value) for outcome in outcomes[:-1])
            if failure := next((text for run in runs for text in run.unconverged.values() if text), ""):
                if gave_up:  # once, it may be rounding error that keeps an iteration from converging
                    raise NoTruth(failure)
                gave_up = True
            elif agreed >= bits and floor >= bits + self._bits_needed(numbers, value, runs[0]):
                if value.imag:
                    raise NoTruth("the formula's value is complex")
                return mp.make_mpf(value.real._mpf_)
            else:
                _stop_if_out_of_range(previous, outcomes, runs[-1].huge, insist)
            if floor >= most:
                raise NoTruth(failure or f"the formula's value does not settle within {_MOST_EXTRA_BITS:,} extra bits")
            previous = outcomes
            floor = floor + bits + 16 - int(agreed) if 16 < agreed < bits and not failure else min(3 * floor, most)

    def _bits_needed(self, args: Sequence[mpf], value: Any, run: Run) -> int:
        """Beyond those of the truth, for two kinds of error on which all runs would agree."""
        # A huge argument that has absorbed a fraction is whole however it is perturbed, and may be taken for a pole.
        large = max((mp.mag(x) for x in args if x and mp.isfinite(x)), default=0) if run.one_sided else 0
        if _TOLERANCES.isdisjoint(self._state.names) or not mp.isfinite(value):
            return large
        # Code that reads the precision may stop at an absolute tolerance, which must be far below its result.
        return max(large, min(_FAR, -mp.mag(value)) if value else _FAR)

    def _outcome(self, run: Run, args: Sequence[Any]) -> Any:
        """The number that the formula returns, or the error that it raises."""
        saved = self._state.saved()
        args = [list(value) if isinstance(value, tuple) else value for value in args]  # the formula may change a list
        try:
            return hooks.performed(run, lambda: _number(self.written(*args), run))
        except NoConvergence:
            raise NoTruth("a series in the formula does not converge") from None
        except NoTruth:
            raise
        except Exception as error:
            return error
        finally:
            self._state.restore(saved)

    def _require_sound(self, error: BaseException) -> None:
        """A formula may raise at a pole. But not for a mistake in its text, and not everywhere."""
        if isinstance(error, TypeError) and "ufunc" in str(error):
            raise self._refusal(error, "it calls NumPy or SciPy") from None
        innermost = traceback.extract_tb(error.__traceback__)[-1].filename
        mistake = isinstance(error, _MISTAKES) and (not innermost.startswith(MPMATH) or "argument" in str(error))
        self._works = self._works or (not mistake and any(map(self._runs, regions.trial_points(self.arguments))))
        if mistake or not self._works:
            what = _described(error)
            raise UsageError(f"{self._place(error)}: the reference {self.name} cannot work: {what}") from None

    def _runs(self, args: Sequence[Value]) -> bool:
        try:
            with suppress(NoTruth, TimeUp, InDoubles):
                within(self._seconds, lambda: self._at(args))
        except (Exception, SystemExit) as error:
            if _from_signal_handler(error):
                raise
            return False
        return True

    def _refusal(self, error: BaseException, how: str) -> UsageError:
        return UsageError(
            f"{self._place(error)}: the reference {self.name} computes in double precision, so its truth would be "
            f"wrong: {how}. Compute with mpmath inside the function, as in mp.exp(x), mp.pi, mp.mpf(1) / 3 "
            "and mp.mpf('0.1234567890123456')"
        )

    def _place(self, error: BaseException) -> str:
        code = inspect.unwrap(getattr(self.written, "func", self.written)).__code__
        lines = [f.lineno for f in traceback.extract_tb(error.__traceback__) if f.filename == code.co_filename]
        return f"{code.co_filename}, line {lines[-1] if lines else code.co_firstlineno}"


def _number(returned: Any, run: Run) -> Any:
    if type(returned) is mp.mpf and not run.constants:
        return returned
    if isinstance(returned, str) or not hasattr(returned, "real") or not hasattr(returned, "__abs__"):
        raise TypeError(f"it returned {returned!r:.60}, which is not a number")
    number = +returned if isinstance(returned, mp.constant) else mp.convert(returned)
    if isinstance(returned, float | complex) or number.real._mpf_[1] in run.constants:
        require_digits(number.real._mpf_)
    return number


def _agreed_bits(one: Any, other: Any) -> float:
    if isinstance(one, Exception) or isinstance(other, Exception):
        return 0
    if other and 0 < abs(gap := mp.mag(other) - mp.mag(one - other)) < math.inf:
        return gap - 1
    return math.inf if one == other or (mp.isnan(one) and mp.isnan(other)) else 0


def _stop_if_out_of_range(previous: Sequence[Any] | None, outcomes: Sequence[Any], huge: bool, insist: bool) -> None:
    """A value that is far outside the doubles, and moves further out with the precision, needs no digits."""
    if previous is None or any(isinstance(outcome, Exception) or outcome.imag for outcome in (*previous, *outcomes)):
        return
    before, now = (max(mp.mag(outcome) for outcome in group) for group in (previous, outcomes))
    if (huge or not insist) and now < min(-_FAR, before - 32) and before < 0:
        raise OutOfRange(UNDERFLOW)
    # 1/0 also grows with the precision, so overflow is believed only of the exponential of a huge number.
    if huge and min(outcome.real for outcome in outcomes) > mp.ldexp(1, _FAR) and now > before:
        raise OutOfRange(OVERFLOW)


def _from_signal_handler(error: BaseException) -> bool:
    handlers = [getattr(signal.getsignal(number), "__code__", None) for number in (signal.SIGTERM, signal.SIGINT)]
    return any(frame.f_code in handlers for frame, _ in traceback.walk_tb(error.__traceback__))


def _described(error: BaseException) -> str:
    return f"{type(error).__name__}: {error}".removesuffix(": ").partition("\n")[0]
