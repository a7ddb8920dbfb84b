"""Telling a port that prints too few digits from one that computes too few."""

import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from truetail.grading.grades import Grades
from truetail.grading.standard import Standard
from truetail.model.function import Floats, Mask

_WITNESSES = 3
"""This many failures that are just the truth, rounded, prove a short format, even if most failures are real."""
_NARROWEST = 5
"""The digits that a spreadsheet's General format keeps of its longest numbers, such as 1.2346E-100."""


@dataclass(frozen=True)
class ShortPrinting:
    """`explained` failures are within the rounding of a number printed with so many `places` of this `kind`."""

    places: int
    kind: str
    explained: int

    def __add__(self, other: "ShortPrinting") -> "ShortPrinting":
        leading = max(self, other, key=lambda printing: printing.explained)
        return ShortPrinting(leading.places, leading.kind, self.explained + other.explained)


def most_figures(answers: Floats, printed: NDArray[np.uint8]) -> int:
    """The most significant digits that were printed. Whole numbers are left out, as awk and R print those in full."""
    fractional = np.isfinite(answers) & (answers != np.floor(answers))
    return int((printed[fractional] if fractional.any() else printed).max(initial=0))


def decimal_places(answers: Floats, printed: NDArray[np.uint8]) -> Floats:
    """How far after the point each answer's last digit stands; NaN where it shows none."""
    with np.errstate(all="ignore"):
        return np.where(np.isfinite(answers) & (answers != 0) & (printed > 0), printed - _before_point(answers), np.nan)


def short_printing(grades: Grades, standard: Standard) -> ShortPrinting | None:
    """The print format that explains the most failures, if one explains enough of them."""
    got, printed = grades.answers.values, grades.answers.printed
    if printed is None or not grades.failed.any():
        return None
    found = []
    with np.errstate(all="ignore"):
        truth = grades.truths.nearest()
        share = 0 if grades.batch.function.discrete_quantile else 10**-standard.digits
        error, tolerance = np.abs(got - truth), share * np.abs(truth)
        for places, kind, unit in _formats(got, printed, standard):
            # A last digit far below the tolerance explains nothing, even of a case that only just fails.
            explained = grades.failed & (error <= 0.5001 * unit + tolerance) & (unit > tolerance / 100)
            # An answer of 0 or 1 may as well come from cancellation.
            witnesses = int((explained & (got != np.floor(got))).sum())
            if witnesses >= _WITNESSES or (2 * explained.sum() >= grades.failed.sum() and (witnesses or places < 15)):
                found.append(ShortPrinting(places, kind, int(explained.sum())))
    return max(found, key=lambda printing: printing.explained, default=None)


def _formats(got: Floats, printed: NDArray[np.uint8], standard: Standard) -> Iterator[tuple[int, str, Floats | float]]:
    """Each short format that fits all these answers: its count of digits, their kind, and the value of the last."""
    before_point, decimals = _before_point(got), decimal_places(got, printed)
    figures, enough = most_figures(got, printed), math.ceil(standard.dtype.bits * math.log10(2))
    if 2 <= figures < enough:  # as from %g
        yield figures, "significant digits", 10 ** (before_point - figures)
    if (places := int(np.fmax.reduce(decimals, initial=0))) >= 2:  # as from %f, or from rounding to so many places
        yield places, "decimal places", np.where(printed < enough, 10.0**-places, 0)
    if _NARROWEST < figures <= min(standard.digits, enough - 1):  # as from a spreadsheet, which fills a width
        kept = np.maximum(_most_in_decade(before_point, printed, np.isfinite(decimals)), _NARROWEST)
        yield figures, "significant digits", 10 ** (before_point - kept)


def _before_point(answers: Floats) -> Floats:
    return np.floor(np.log10(np.abs(answers))) + 1


def _most_in_decade(decades: Floats, printed: NDArray[np.uint8], shown: Mask) -> Floats:
    """For each answer, the most digits printed for any in the same power of ten. Its own may lack trailing zeros."""
    distinct, places = np.unique(decades[shown], return_inverse=True)
    most, kept = np.zeros(len(distinct)), np.zeros(len(decades))
    np.maximum.at(most, places, printed[shown])
    kept[shown] = most[places]
    return kept
