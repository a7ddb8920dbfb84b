"""The upper tail is I_p(k + 1, n − k)."""

import numpy as np

from truetail.model.function import Floats
from truetail.numerics.fast.arithmetic.pairs import exact_sum
from truetail.numerics.fast.arithmetic.wide import Wide
from truetail.numerics.fast.incomplete_beta.kernels import Kernel, Point
from truetail.numerics.fast.incomplete_beta.slopes import Place, Rates


def place(k: Floats, n: Floats, p: Floats) -> Place:
    # The mass at n is that at 0, with success and failure exchanged.
    last, k = k == n, np.where(k == n, 0, k)
    point, failures = Point.at(p).mirrored(last), exact_sum(n, -k)
    of_p = Rates(odds=np.where(last, -1, 1) / (1 - p), divisor=np.where(last, -p / (1 - p), 1))
    return Place(Kernel.of(exact_sum(k, 1.0), failures), point, point.x * Wide.of(failures), [of_p])
