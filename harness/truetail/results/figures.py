"""How figures are written, the same in every report."""

import math
from collections.abc import Mapping

from truetail.grading.agreement import OUTCOMES, Agreement
from truetail.grading.discrete import INEXACT
from truetail.grading.grades import OTHER_ZERO, Grade
from truetail.grading.printing import ShortPrinting
from truetail.model.dtype import Dtype
from truetail.numerals import format_number
from truetail.results.tallies import Extent

NO_BOUND = "A worst case is the worst one found, not a bound."


def floored(digits: float, places: int = 1) -> str:
    """Rounded down, so that 11.98 digits never read as the 12 that were asked for."""
    return f"{math.floor(digits * 10**places + 1e-9) / 10**places:.{places}f}"


def percent(part: int, whole: int, places: int = 1) -> str:
    """Rounded down, so that only all of them read as 100%."""
    return "100%" if part == whole > 0 else f"{100 * 10**places * part // max(whole, 1) / 10**places:.{places}f}%"


def ulps_text(ulps: float) -> str:
    return f"{ulps:.2f}" if ulps < 10 else f"{ulps:,.0f}" if ulps < 1e6 else f"{ulps:.1e}"


def short_truth(truth: str) -> str:
    """A truth whose exponent is too long to read loses the exponent's last digits."""
    mantissa, _, power = truth.partition("e")
    return truth if len(power) <= 12 else f"{mantissa[:8]}e({power[:2]}.{power[2:5]}e{len(power) - 2})"


def outcome(grade: Grade) -> str:
    """What the subject did, and how far off that was."""
    if grade.got is None or grade.digits is None or grade.ulps is None:
        return f"{grade.status}: {grade.note[:200]}" if grade.note else grade.status
    ulps = f", {ulps_text(grade.ulps)} ulps" if grade.digits > 0 else ""
    remark = f" ({grade.reason})" if grade.reason in (INEXACT, OTHER_ZERO) else ""
    remark = " (within the allowance)" if grade.excused else remark
    return f"{floored(grade.digits)} digits{ulps}{remark}"


def rounded(grade: Grade, dtype: Dtype) -> str:
    """The number that was graded in the answer's place; empty if they agree to a float's nine digits."""
    got = math.nan if grade.got is None else grade.got
    near = float(dtype.round(got))
    return f"{format_number(near)} in {dtype.name}" if abs(got - near) > abs(got) * 1e-8 else ""


def comparison(grade: Grade) -> str:
    got = "no answer" if grade.got is None else f"got {format_number(grade.got)}"
    return f"{got}, truth {short_truth(grade.truth) or 'not known'}"


def ranges(extents: Mapping[str, Extent]) -> str:
    """Such as `|x| 12..3e+08, df 1..950`."""
    return ", ".join(_range(name, extent) for name, extent in extents.items())


def _range(name: str, extent: Extent) -> str:
    low, high = extent.low, extent.high
    if math.isnan(low):
        return f"{name} nan"
    if low < 0 < high and extent.nearest > 0:
        name, low, high = f"|{name}|", extent.nearest, max(-low, high)
    # As many digits as it takes to tell the ends apart, and from the ½ or 1 that a probability may be close to.
    marks = {low, high, 0.5, 1.0}
    enough = (n for n in range(3, 17) if len({f"{x:.{n}g}" for x in marks}) == len(marks))
    places = next(enough, 17)
    return f"{name} {'..'.join(dict.fromkeys(f'{end:.{places}g}' for end in (low, high)))}"


def printing_advice(subject: str, printing: ShortPrinting, failed: int) -> str:
    share = "every failure" if printing.explained >= failed else f"{printing.explained:,} of the {failed:,} failures"
    return (
        f"{subject} prints only {printing.places} {printing.kind}. That alone explains {share}, "
        "so its mathematics cannot be judged there. "
        "Print 17 significant digits (%.17g), or widen the column, and check again."
    )


def agreement_text(agreement: Agreement) -> str:
    counts, words = agreement.counts, ("it is right", "R is right", "both pass", "neither is right")
    differences = [f"{who} on {counts[side]:,}" for side, who in zip(OUTCOMES[1:], words, strict=True) if counts[side]]
    agrees = f"agrees with R on {counts['agree']:,} of {counts.total():,}"
    return f"{agrees}; {', '.join(differences)}" if differences else agrees
