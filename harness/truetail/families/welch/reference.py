"""Welch's test. The difference of the means, its variance and df are exact fractions of the given doubles."""

from collections.abc import Callable
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property, partial
from typing import Any, NamedTuple

from mpmath import mp, mpf

from truetail.families.student import reference as student
from truetail.families.welch.summaries import Group, sample, stated
from truetail.model.function import Route
from truetail.numerics.exact.precision import bits_above_one, to_fraction, to_mpf, uncancelled


@dataclass(frozen=True)
class Comparison:
    first: Group
    second: Group

    @classmethod
    def of(cls, *args: Any) -> "Comparison":
        """From two samples, or from two means, deviations and sizes."""
        return cls(*map(sample, args)) if len(args) == 2 else cls(stated(*args[:3]), stated(*args[3:]))

    @cached_property
    def difference(self) -> Fraction:
        return self.first.mean - self.second.mean

    @cached_property
    def variance(self) -> Fraction:
        return self.first.spread + self.second.spread

    @cached_property
    def df(self) -> Fraction:
        """Welch and Satterthwaite's."""
        return self.variance**2 / sum(group.spread**2 / (group.count - 1) for group in (self.first, self.second))

    def error(self) -> mpf:
        """The standard error of the difference."""
        return mp.sqrt(to_mpf(self.variance))

    def statistic(self) -> tuple[mpf, mpf]:
        """t and df, with the bits that a far tail needs: it magnifies their errors up to about df times."""
        with mp.workprec(mp.prec + bits_above_one(to_mpf(self.df)) + 16):
            return to_mpf(self.difference) / self.error(), to_mpf(self.df)

    def critical(self) -> mpf:
        """The quantile of a 95% interval, at a tail of exactly 1/40."""
        return student.isf(mpf(1) / 40, to_mpf(self.df))


class Gradient(NamedTuple):
    """The partial derivatives in the difference, its variance and df: `scale` times these fractions."""

    scale: mpf
    difference: Fraction = Fraction(0)
    variance: Fraction = Fraction(0)
    df: Fraction = Fraction(0)


def _limit(side: int, test: Comparison) -> mpf:
    return uncancelled(lambda: [to_mpf(test.difference), side * test.critical() * test.error()])


def _t_gradient(test: Comparison) -> Gradient:
    return Gradient(1 / test.error(), Fraction(1), -test.difference / (2 * test.variance))


def _tail_gradient(tails: int, test: Comparison) -> Gradient:
    t, df = test.statistic()
    density, of_t = student.FORMULAS.pdf(t, df), _t_gradient(test)
    in_df = -student.sf_in_df(t, df) / (df * density * of_t.scale)
    return of_t._replace(scale=tails * density * of_t.scale, df=to_fraction(in_df))


def _limit_gradient(side: int, test: Comparison) -> Gradient:
    critical, error, df = test.critical(), test.error(), to_mpf(test.df)
    in_df = side * error * student.sf_in_df(critical, df) / (df * student.FORMULAS.pdf(critical, df))
    return Gradient(mp.one, Fraction(1), to_fraction(side * critical / (2 * error)), to_fraction(in_df))


def _value(formula: Callable[[Comparison], mpf], *args: Any) -> mpf:
    test = Comparison.of(*args)
    return formula(test) if test.variance else mp.nan


def _sensitivity(gradient_of: Callable[[Comparison], Gradient], *args: Any) -> mpf:
    """By the chain rule, in fractions: t does not change with the scale of the data, so its terms can cancel fully."""
    test = Comparison.of(*args)
    if not test.variance:
        return mp.zero
    gradient, total = gradient_of(test), Fraction(0)
    for sign, group in ((1, test.first), (-1, test.second)):
        df_in_spread = 2 * test.df / test.variance * (1 - test.df * group.spread / (test.variance * (group.count - 1)))
        total += group.sensitivity(sign * gradient.difference, gradient.variance + gradient.df * df_in_spread)
    return gradient.scale * to_mpf(total)


FORMULAS: dict[str, tuple[Callable[[Comparison], mpf], Callable[[Comparison], Gradient]]] = {
    "welch.t": (lambda test: test.statistic()[0], _t_gradient),
    "welch.df": (lambda test: to_mpf(test.df), lambda test: Gradient(mp.one, df=Fraction(1))),
    "welch.p": (lambda test: student.both_tails(*test.statistic()), partial(_tail_gradient, 2)),
    "welch.p_less": (lambda test: student.tail(*test.statistic(), upper=False), partial(_tail_gradient, 1)),
    "welch.p_greater": (lambda test: student.tail(*test.statistic(), upper=True), partial(_tail_gradient, 1)),
    "welch.ci_low": (partial(_limit, -1), partial(_limit_gradient, -1)),
    "welch.ci_high": (partial(_limit, 1), partial(_limit_gradient, 1)),
}
FORMULAS["welch.p_from_stats"] = FORMULAS["welch.p"]

ROUTES = {
    name: Route(partial(_value, formula), partial(_sensitivity, gradient))
    for name, (formula, gradient) in FORMULAS.items()
}
