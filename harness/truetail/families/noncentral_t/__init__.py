"""The non-central t distribution, which gives a t-test's power: (Z + nc)/s, with Z normal and s = √(χ²/df)."""

from math import inf

import numpy as np

from truetail.families._builder import Continuous, degrees_of_freedom, functions_of
from truetail.families._builder.regions import gamma_near
from truetail.families.noncentral_t import reference
from truetail.model.function import Argument, Floats

ORDER = 70


def _near(z: Floats, df: Floats, nc: Floats) -> Floats:
    """Roughly the quantile at Φ(z). The z deviations are split between Z and s, by what each adds to the variance."""
    angle, a = np.arctan(nc / np.sqrt(2 * df)), np.minimum(df, 1e300) / 2
    return np.asarray((nc + z * np.cos(angle)) / np.sqrt(gamma_near(-z * np.sin(angle), a) / a))


FORMULAS = Continuous(
    parameters=(degrees_of_freedom("df", infinite=True), Argument(name="nc", role="location")),
    support=(-inf, inf),
    log_density=reference.log_density,
    tail=reference.tail,
    quantile=reference.quantile,
    placement=_near,
)

FUNCTIONS = functions_of(
    "nct",
    "the non-central t",
    FORMULAS,
    family="noncentral_t",
    atoms=lambda df, nc: (nc,) if df > 0 and abs(nc) == inf else (),
    reported=("cdf",),
    offered=lambda returns: not returns.logarithm,
    shipped=0.5,
)
