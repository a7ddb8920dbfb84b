"""Composite Simpson's rule, and the t tail that the Rosetta Code ports get from it."""

import math
from collections.abc import Callable
from functools import lru_cache

import numpy as np
from numpy.typing import NDArray

from truetail_implementations.common.libm import Formula, exp

Grid = NDArray[np.float64]
MAX_PANELS = 1_000_000


def check_panels(panels: int) -> None:
    if not (isinstance(panels, int) and 1 <= panels <= MAX_PANELS):
        raise ValueError(f"panels must be a whole number from 1 to {MAX_PANELS:,}, not {panels!r}")


@lru_cache(4)
def _nodes(panels: int) -> Grid:
    return np.arange(2 * panels + 1.0) / (2 * panels)


def integrate(integrand: Callable[[Grid], Grid], upper: float, panels: int) -> float:
    """The integral over [0, upper]. A panel uses its two ends and its midpoint."""
    values = integrand(_nodes(panels) * upper)
    weighted = values[0] + 4 * values[1::2].sum() + 2 * values[2:-1:2].sum() + values[-1]
    return weighted * (upper / panels) / 6


def two_sided(t: float, df: float, *, panels: int, lgamma: Formula) -> float:
    """I_z(df/2, ½) with z = df/(df + t²), straight from its defining integral (DLMF 8.17.1)."""
    a = df / 2
    beta = exp(lgamma(a) + lgamma(0.5) - lgamma(a + 0.5))
    if math.isnan(beta):  # whatever the area is
        return beta
    return integrate(lambda r: np.power(r, a - 1) / np.sqrt(1 - r), df / (df + t * t), panels) / beta
