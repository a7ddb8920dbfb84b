"""The built-in families. Each folder here but `_builder` is one, and docs/architecture.md says how to add another.

A function has a *reference* in mpmath, and often a *fast route*, in Arb or in double-double. Each is a `Route`: it
gives the value and the *sensitivity* Σ|xᵢ ∂f/∂xᵢ|, from which the allowance for conditioning follows. A fast route's
sensitivity is a natural logarithm, and a helper named `_of_cdf` gives that of `cdf`. A fast route may *decline* a row,
with an infinite error bound or a NaN sensitivity, and the reference is then asked.

A logarithm "to absolute precision" has an absolute error of 2^−precision, so that its exponential keeps all digits.

The references in mpmath, by the formula numbers of NIST's DLMF:

- The incomplete beta function takes x as exact odds, so that 1 − x keeps its digits. It is the continued fraction
  8.17.22, and near the mean the series 8.17.8 or, at large shapes, the density's Taylor series. The incomplete gamma
  function is its limit as one shape grows.
- A distribution's tails are one of those two at exact arguments. The logarithm of a tail near 1 comes from the other.
- A quantile is Newton's or Halley's method on the smaller tail's logarithm. A discrete one is a search among whole
  numbers, in which a tie is settled in fractions.
- A density is a sum of logarithms, at a precision that grows with their size.
- Γ, its kin and the error functions are mpmath's own, with the reflections 5.5.3 and 5.5.4 and the series 7.12.1.

The derivatives for the allowance have five or six digits. They are closed forms, or difference quotients.
"""

from importlib import import_module
from pkgutil import iter_modules

_NAMES = [found.name for found in iter_modules(__path__) if found.ispkg and not found.name.startswith("_")]
_PACKAGES = [import_module(f"{__name__}.{name}") for name in _NAMES]

FUNCTIONS = tuple(
    function for package in sorted(_PACKAGES, key=lambda package: package.ORDER) for function in package.FUNCTIONS
)
