"""Sorting a hunt's failures into findings, each of which is taken for one bug.

The rule (`grouping`):

1. Failures with the same confirmed cause are one finding.
2. So are failures that fail alike, unless better answers or a jump in the error lie between them.
3. If that leaves five or more that fail alike (or three that give no finite number), they are one mistake that comes
   and goes; and what lies wholly at the ends of the number range is one finding.

Terms:

- The *level* of a failure is log₁₀ of its relative error, and its *symptom* is how it fails, such as by giving NaN.
- Two failures *fail alike* if their errors have about the same size where they come closest (`likeness`).
- *Between* two failures lie the requests of a walk from one to the other. Where there is no such way, as between the
  two tails, it is the tried requests that lie between them in all their `features`.
- The *harm* of a failure is a rank: 0 for a gross error at everyday inputs, higher for small errors and further out.
- A *representative* is one of up to 200 failures that are spread over all of them. It stands for the failures nearest
  to it, which are its *cell*. Only representatives are sorted, and only they are tested for a cause.
- A *corner* is a failure at an end of the number range.

`triage` then describes each group: the ranges of its arguments (`extent`), the condition under which it fails
(`conditions`), its simplest request (`shrinking`) and its worst. mpmath confirms both requests.
"""
