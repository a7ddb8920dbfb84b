"""The regularized incomplete beta function I_x(a, b) and its inverse, on which all the double-double routes rest.

With y = 1 − x, each tail is the kernel x^a y^b / B(a, b) (kernels.py) times a ratio. tails.py picks one of three
methods for that ratio: a power series for a small shape (series.py), Gauss–Legendre quadrature near the mean of two
large shapes (quadrature.py), and otherwise a continued fraction (fraction.py). inverse.py solves I = p from a guess of
starts.py, and slopes.py gives the derivatives. The gamma and t distributions use the same methods with kernels of their
own.
"""
