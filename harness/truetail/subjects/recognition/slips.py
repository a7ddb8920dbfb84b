"""Naming the slip behind answers that are nearly all wrong: they may be the right values of something else."""

import re
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from functools import partial

import numpy as np

from truetail.model.batch import Batch
from truetail.model.catalogue import catalogue
from truetail.model.dtype import Dtype
from truetail.model.function import Floats, Function
from truetail.subjects.recognition.fit import fit, near, true_values
from truetail.subjects.recognition.names import orders

_FIRST_TRY = 3
"""Requests on which each of some hundred guesses is tried before the others."""


@dataclass(frozen=True)
class Change:
    """Of a number. `undo` is the inverse as it is written in a call, or empty if that would lose the digits."""

    words: str
    apply: Callable[[Floats], Floats]
    undo: str = ""


_OF_AN_ARGUMENT = (
    Change("with {} in degrees", np.radians, "{} * 180 / pi"),
    Change("with 1/{0} for {0}, as when a rate is taken for a scale", np.reciprocal, "1 / {}"),
    Change("with 1 − {0} for {0}", lambda x: 1 - x, "1 - {}"),
    Change("with {0} + 1 for {0}, as when n is taken for n − 1", lambda x: x + 1, "{} - 1"),
    Change("with {0} − 1 for {0}", lambda x: x - 1, "{} + 1"),
    Change("with {0}/2 for {0}, as for a two-sided p", lambda x: x / 2, "2 * {}"),
    Change("with 1 − {0}/2 for {0}, as for a two-sided p", lambda x: 1 - x / 2, "2 * (1 - {})"),
    Change("with {0}/π for {0}", lambda x: x / np.pi, "pi * {}"),
    Change("with π{0} for {0}", lambda x: x * np.pi, "{} / pi"),
    Change("with the square root of {0}, as when a variance is expected", np.sqrt, "{} ** 2"),
)
_OF_THE_VALUE = (
    Change("the logarithms of {}", np.log, "math.exp({})"),
    Change("the logarithms to base 10 of {}", np.log10, "10 ** {}"),
    Change("the values of {} before the logarithm is taken", np.exp, "math.log({})"),
    Change("the values of {} in degrees", np.degrees, "{} * pi / 180"),
    Change("the values of {} with the other sign", np.negative, "-{}"),
    Change("the values of 1 − {}, the other tail", lambda p: 1 - p, "1 - {}"),
    Change("two-sided p-values, twice the smaller tail of {}", lambda p: 2 * np.minimum(p, 1 - p)),
    Change("twice the values of {}, as a two-sided p is", lambda p: 2 * p, "{} / 2"),
    Change("half the values of {}, as a one-sided p is", lambda p: p / 2, "2 * {}"),
)

Guess = tuple[str, Callable[[Batch], Floats]]
"""What to say, and the answers that would bear it out."""


def name_slip(batch: Batch, answers: Floats, dtype: Dtype, call: str = "") -> str:
    """What the answers to some valid requests are, if not the function's values, with the call to try; or nothing."""
    function, first = batch.function, np.flatnonzero(np.isfinite(answers))[:_FIRST_TRY]
    if len(first) < _FIRST_TRY:
        return ""
    names = function.argument_names
    written = call if any(_uses(name).search(call) for name in names) else f"{call or 'f'}({', '.join(names)})"
    with np.errstate(all="ignore"):
        for words, values in _guesses(function, written):
            hopeful = near(answers[first], values(batch.take(first)), dtype).sum() >= _FIRST_TRY - 1
            if hopeful and fit(answers, values(batch), dtype).close:
                stands_in = not call and re.search(r"`.*\bf\(", words)
                return f"{words} in place of `{written}`" if stands_in else words
    return ""


def _guesses(function: Function, call: str) -> Iterator[Guess]:
    """The likeliest come first, since several may fit: the other tail of t.cdf is also t.cdf at −x."""
    ours, name = function.argument_names, function.name
    for words, formula in function.variants.items():
        yield f"these are the values of {words}", partial(_by_formula, formula)
    kinds = [argument.sample for argument in function.arguments]
    alike = [other for other in catalogue().values() if [argument.sample for argument in other.arguments] == kinds]
    kin = [other for other in alike if other.family == function.family and other is not function]
    for other in (function, *kin):
        yield from (_as_other(function, other, order, call) for order in orders(function))
    for change in _OF_THE_VALUE:
        operand = call if re.fullmatch(r"[\w.]+\([^()]*\)", call) else f"({call})"
        advice = f"; try `{change.undo.format(operand)}`" if change.undo else ""
        yield f"these are {change.words.format(name)}{advice}", partial(_with_value, change)
    for place, argument in enumerate(ours):
        for change in () if kinds[place] else _OF_AN_ARGUMENT:
            corrected = _put(call, {argument: change.undo.format(argument)})
            words = f"these are the values of {name} {change.words.format(argument)}; try `{corrected}`"
            yield words, partial(_with_argument, change, place)
    yield from (_as_other(function, other, ours, call) for other in alike if other.family != function.family)


def _as_other(function: Function, other: Function, order: tuple[str, ...], call: str) -> Guess:
    """The subject takes what was sent as `order[i]` for the i-th argument of `other`."""
    swapped, is_tail = order != function.argument_names, function.returns.monotone and other.returns.monotone
    words = f"these are the values of {other.name}"
    if is_tail and other.distribution == function.distribution:
        words += ", the other tail" * (other.returns.upper != function.returns.upper)
    words += ", the logarithm" * (other.returns.logarithm and not function.returns.logarithm)
    words += f" ({other.summary})" * (not other.distribution and other is not function)
    words += " with its arguments swapped" * swapped
    corrected = _put(call, dict(zip(order, other.argument_names, strict=True)))
    advice = [f"`{corrected}`"] * (corrected != call) + [f"`-f {other.name}`"] * (other is not function)
    said = f"{words}; try {' with '.join(advice)}" if advice else ""
    return said, lambda batch: true_values(Batch(other, tuple(map(batch.column, order))))


def _with_value(change: Change, batch: Batch) -> Floats:
    return change.apply(true_values(batch))


def _with_argument(change: Change, place: int, batch: Batch) -> Floats:
    columns = (change.apply(column) if i == place else column for i, column in enumerate(batch.columns))
    return true_values(Batch(batch.function, tuple(columns)))


def _by_formula(formula: Callable[..., object], batch: Batch) -> Floats:
    return np.array([formula(*row) for row in batch.rows()], dtype=float)


def _uses(*names: str) -> re.Pattern[str]:
    """Where a call has one of these arguments, and not a function, an attribute or a keyword of the same name."""
    return re.compile(rf"(?<![\w.])({'|'.join(names)})\b(?!\s*(\(|=[^=]))")


def _put(call: str, replacements: Mapping[str, str]) -> str:
    """The call with an expression for each argument, in brackets unless it is a name or a whole operand."""

    def replacement(match: re.Match[str]) -> str:
        new, before, after = replacements[match[1]], call[: match.start()].rstrip(), call[match.end() :].lstrip()
        return new if new.isidentifier() or (before.endswith(tuple("(,=")) and after[:1] in ",)") else f"({new})"

    return _uses(*replacements).sub(replacement, call)
