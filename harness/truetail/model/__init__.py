"""What is graded: functions, their arguments, regions and laws, and requests to them.

From the bottom up: a `Function` is a declaration, the catalogue finds one by name, a `Request` applies one to numbers,
and a `Batch` holds many requests. Laws and causes are written in those terms, and a built-in function carries its own.
"""

FAMILY_PACKAGES: list[str] = []
"""The packages that declare the built-in functions. They lie in a higher layer, so truetail/__init__.py names them."""
