"""SciPy: scipy.stats and scipy.special, with NumPy for the elementary functions and the reductions."""

import warnings
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from importlib import metadata
from operator import attrgetter
from typing import Any

import numpy as np

from truetail_implementations.libraries import names

LANGUAGE = "C++"
TIMEOUT = 0.5
"""Its slowest answer to a shipped request takes about 0.13 s, and on some thirty it never returns."""

_IN_SPECIAL = (
    *(*names.INCOMPLETE_BETA, *names.INCOMPLETE_GAMMA, *names.ERROR_FUNCTIONS, "erfcx", "gamma", "digamma"),
    *("exp10", "expit", "log_expit", "softplus", "logit", "sinc", "xlogy", "xlog1py"),
    *(*names.BESSEL, "i0e", "i1e", "hyp0f1", "hyp1f1", "hyp2f1"),
    *("expi", "exp1", "zeta", "dawsn", "spence", "ellipk", "ellipe", "beta"),
)
_IN_NUMPY = (*names.COMMON_ELEMENTARY, *names.INVERSE_HYPERBOLIC, "exp2", "log2", "cbrt", "hypot", "fmod", "logaddexp")
_NUMPY_NAMES = {"pow": "power"} | {name: f"arc{name[1:]}" for name in _IN_NUMPY if name.startswith("a")}
_ONE_BY_ONE = ("binom.ppf", "nbinom.ppf", "nbinom.isf")
"""These hang on many requests. In an array, a hang costs a whole timeout and does not tell whose it is."""


@dataclass(frozen=True)
class _Quiet:
    """A call whose warnings are dropped: the grade says what they would."""

    call: Callable[..., Any]
    vectorized: bool

    def __call__(self, *args: Any) -> Any:
        with warnings.catch_warnings(action="ignore"), np.errstate(all="ignore"):
            return self.call(*args)


def _real(values: Any) -> Any:
    """A value that is not real is NaN, as in a function of real numbers."""
    return np.where(values.imag == 0, values.real, np.nan)[()]


def version() -> str:
    return metadata.version("scipy")


def functions() -> dict[str, Callable[..., float]]:
    from scipy import special, stats

    def welch(*samples: tuple[float, ...], alternative: str = "two-sided") -> Any:
        # With no axis, SciPy does not try to broadcast the two samples, which is a fifth of its time.
        return stats.ttest_ind(*samples, axis=None, equal_var=False, alternative=alternative)

    distributions = (*names.methods(names.EVERY_METHOD, *names.CONTINUOUS, *names.DISCRETE), *names.NONCENTRAL_T)
    on_arrays = {
        **{name: attrgetter(name)(stats) for name in distributions},
        **{name: getattr(special, name) for name in _IN_SPECIAL if hasattr(special, name)},  # softplus is of 1.15
        **{name: getattr(np, _NUMPY_NAMES.get(name, name)) for name in _IN_NUMPY},
        "airyai": lambda x: special.airy(x)[0],
        "airybi": lambda x: special.airy(x)[2],
        "trigamma": lambda x: special.polygamma(1, x)[()],
        "lambertw": lambda x: _real(special.lambertw(x)),
        "lgamma": special.gammaln,
        "lbeta": special.betaln,
        "welch.p_from_stats": lambda *summary: stats.ttest_ind_from_stats(*summary, equal_var=False).pvalue,
    }
    on_samples: dict[str, Callable[..., Any]] = {
        "welch.t": lambda *samples: float(welch(*samples).statistic),
        "welch.df": lambda *samples: float(welch(*samples).df),
        "welch.p": lambda *samples: float(welch(*samples).pvalue),
        "welch.p_less": lambda *samples: float(welch(*samples, alternative="less").pvalue),
        "welch.p_greater": lambda *samples: float(welch(*samples, alternative="greater").pvalue),
        "welch.ci_low": lambda *samples: float(welch(*samples).confidence_interval(0.95).low),
        "welch.ci_high": lambda *samples: float(welch(*samples).confidence_interval(0.95).high),
        "sum": np.sum,
        "mean": np.mean,
        "l2norm": np.linalg.norm,
        "logsumexp": special.logsumexp,
        "variance": partial(np.var, ddof=1),
        "stdev": partial(np.std, ddof=1),
        "pvariance": np.var,
        "pstdev": np.std,
    }
    calls = on_arrays | on_samples
    return {name: _Quiet(call, name in on_arrays and name not in _ONE_BY_ONE) for name, call in calls.items()}
