"""Special functions over NumPy arrays in double-double arithmetic (about 31 digits), each value with an error bound.

balls.py is the other kind of fast route: it makes one of any formula in Arb.

The terms used in this package:

- A *row* is one request: the same index of every array. No row's result depends on another row.
- A value is *vouched for* if its bound promises 25 digits. A row that a method cannot do is *declined*: its bound is
  infinite, or its sensitivity NaN. The caller then asks mpmath.
- *Rough* means in plain doubles, which is enough for a choice of method or a sensitivity.
- The *kernel* of the incomplete beta function is x^a y^b / B(a, b), with y = 1 − x, and the *odds* are x/y.

A bound charges each operation 2⁻¹⁰², and adds truncation, cancellation and underflow. It is first-order with margins,
not an enclosure. A value within its bound of a double is taken to be that double, so ¼ is exact. A discrete quantile
is used only if the tails on both sides of its step are clear of q. The rows that are declined are mostly values beyond
2^±2000, values that cancel, limits, and discrete quantiles from 2⁵³.
"""
