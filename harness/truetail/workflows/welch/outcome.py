"""The figures of one test, for people and for scripts."""

import json
import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

from mpmath import mp, mpf

from truetail.errors import UsageError
from truetail.families.welch import reference
from truetail.inputs.tables.cells import quoted
from truetail.inputs.tables.columns import skipped_cells
from truetail.model.catalogue import find
from truetail.numerals import format_number, parse_number
from truetail.numerics.exact.precision import to_mpf
from truetail.text import counted, plain
from truetail.truth.exact import confirmed
from truetail.workflows.welch.samples import Samples

FORMAT = 1
FIGURES = ("t", "df", "p", "p_less", "p_greater", "ci_low", "ci_high")
_DIGITS, _STORED, _SHOWN = 35, 25, 15  # digits that are worked out, written in JSON, and printed


@dataclass(frozen=True)
class Outcome:
    figures: dict[str, mpf]
    sides: dict[str, dict[str, Any]]
    """What is said of the `first` and the `second` sample, under the names that JSON gives it."""
    ungrouped: int

    def as_text(self) -> str:
        lines = ["Welch's t-test of mean(first) - mean(second)", ""]
        for role, side in self.sides.items():
            name = "" if side["name"] == role else f"{plain(side['name'])}: "
            lines.append(f"{role:8}{name}n = {side['n']}, mean = {_decimal(side['mean'])}, sd = {_decimal(side['sd'])}")
            if skipped := skipped_cells(side["skipped_empty"], side["skipped_na"]):
                lines.append(f"{'':8}skipped {skipped}")
        if self.ungrouped:
            lines.append(f"skipped {counted(self.ungrouped, 'row')} whose group is empty or NA")
        *shown, low, high = map(_decimal, self.figures.values())
        labels = ("t", "df", "p, two-sided", "p, first < second", "p, first > second", "95% interval")
        figures = zip(labels, [*shown, f"{low} to {high}"], strict=True)
        return "\n".join([*lines, "", *(f"{label:20}{figure}" for label, figure in figures)])

    def as_json(self) -> str:
        exact = {name: _decimal(value, _STORED) for name, value in self.figures.items()}
        content = {"format": FORMAT, **self.figures, "exact": exact, **self.sides, "skipped_ungrouped": self.ungrouped}
        return json.dumps(content, indent=2, allow_nan=False, default=_double)


def of_samples(samples: Samples) -> Outcome:
    about = [(name, values.empty, values.missing) for name, values in zip(samples.names, samples.values, strict=True)]
    return _test([tuple(values.numbers.tolist()) for values in samples.values], about, samples.ungrouped)


def of_statistics(words: Sequence[str]) -> Outcome:
    """From MEAN1 SD1 N1 MEAN2 SD2 N2, as they were typed."""
    arguments = []
    for argument, word in zip(find("welch.p_from_stats").arguments, words, strict=True):
        number, said = parse_number(word), f"--stats: {argument.name.upper()} is {quoted(word.strip())}"
        if number is None or not math.isfinite(number):
            raise UsageError(f"{said}, which is not a finite number")
        if argument.kind == "count" and not number.is_integer():
            raise UsageError(f"{said}, but a sample's size is a whole number; the order is MEAN SD N for each")
        if not argument.admits(number):
            raise UsageError(f"{said}, but must be at least {format_number(argument.low)}")
        arguments.append(mpf(number))
    return _test(arguments, [("first", 0, 0), ("second", 0, 0)], 0)


def _test(arguments: Sequence[Any], about: Sequence[tuple[str, int, int]], ungrouped: int) -> Outcome:
    """`about` has each sample's name, and how many empty cells and NA were skipped in it."""
    test, sides = reference.Comparison.of(*arguments), {}
    if not test.variance:
        raise UsageError("there is no variance in either sample: both are constant, so t is not defined")
    for role, (name, empty, missing) in zip(("first", "second"), about, strict=True):
        group = getattr(test, role)
        mean = _value("a mean", to_mpf, group.mean)
        sd = _value("a standard deviation", lambda variance: mp.sqrt(to_mpf(variance)), group.spread * group.count)
        sides[role] = {"name": name, "n": int(group.count), "mean": mean, "sd": sd}
        sides[role] |= {"skipped_empty": empty, "skipped_na": missing}
    figures = {name: _value(name, reference.ROUTES[f"welch.{name}"].value, *arguments) for name in FIGURES}
    return Outcome(figures, sides, ungrouped)


def _value(name: str, formula: Callable[..., mpf], *arguments: Any) -> mpf:
    if (value := confirmed(lambda: formula(*arguments), _DIGITS)) is None:
        raise UsageError(f"{name} cannot be computed to every digit for numbers as extreme as these")
    return value


def _decimal(value: mpf, digits: int = _SHOWN) -> str:
    return mp.nstr(value, digits, min_fixed=-5).removesuffix(".0").replace(".0e", "e")


def _double(value: mpf) -> float | None:
    """The nearest double; None past the largest, since JSON has no infinity."""
    nearest = float(mp.nstr(value, _DIGITS))  # float(value) would round a subnormal twice
    return nearest if math.isfinite(nearest) else None
