"""The rules that tell a change from rounding noise."""

import math
from dataclasses import replace

from truetail.model.dtype import Dtype
from truetail.results.baseline import DEAD, Baseline, Entry
from truetail.results.comparison import Change, Comparison

MARGIN = 1.5
"""A case has regressed if it has this many digits fewer than the worst nearby, which is 30 times the error.

In 16 bits that would be nearly all of them, so there it is half of those that can be relied on.
"""
_SHARE, _FEWEST = 0.2, 8
"""A smaller loss counts if this share of a region's cases have it, and at least this many.

A change of platform alone gives such a loss to up to 4% of them.
"""


def falls_short(entry: Entry, of: Entry, dtype: Dtype) -> bool:
    """Whether `entry` is clearly worse than `of`. An improvement is the same thing the other way round."""
    if entry.status in (*DEAD, "unsupported"):
        return entry.status != of.status
    if "no-truth" in (entry.status, of.status):
        return False
    # An exact answer says nothing about the noise, which is never less than an ulp or two.
    ceiling = -math.log10(2 * dtype.epsilon)
    return entry.digits < min(of.nearby, ceiling) - min(MARGIN, ceiling / 2)


def slips(entry: Entry, of: Entry, dtype: Dtype) -> bool:
    """Whether `entry` has over twice the error of the worst near `of`. A few cases do by chance."""
    bar = 2 * 10**-of.nearby + 1.5 * dtype.epsilon
    return entry.status == of.status == "answered" and 10**-entry.digits > bar


def _shared(slipped: list[Change], among: int, known: list[Change]) -> list[Change]:
    """The small losses of a region of `among` cases, if there are enough to count, less those `known` already."""
    if len(slipped) < max(_FEWEST, _SHARE * among):
        return []
    requests = {change.request for change in known}
    return [replace(change, shared=True) for change in slipped if change.request not in requests]


def compare(old: Baseline, new: Baseline, subject: str = "") -> Comparison:
    """Cases are matched by their requests, whatever regions they are filed under."""
    before = old.by_request()
    result = Comparison(subject, merged=old.merged)
    for cell, cases in new.cells.items():
        pairs = [Change(*cell, request, before[request], now) for request, now in cases.items() if request in before]
        result.only_new += len(cases) - len(pairs)
        for pair in pairs:
            then, now, statuses = pair.old, pair.new, {pair.old.status, pair.new.status}
            worse = falls_short(now, then, old.dtype)
            result.compared += worse or not ("no-truth" in statuses or statuses == {"unsupported"})
            if worse or (falls_short(then, now, old.dtype) and (now.digits > 0 or then.status in DEAD)):
                (result.worse if worse else result.better).append(pair)
        # Small losses and gains count where many share them, among the cases that have any digit to lose.
        pairs = [p for p in pairs if p.old.status == p.new.status == "answered" and max(p.old.nearby, p.new.nearby) > 0]
        result.worse += _shared([p for p in pairs if slips(p.new, p.old, old.dtype)], len(pairs), result.worse)
        result.better += _shared([p for p in pairs if slips(p.old, p.new, old.dtype)], len(pairs), result.better)
    result.only_old = len(before.keys() - new.by_request().keys())
    return result
