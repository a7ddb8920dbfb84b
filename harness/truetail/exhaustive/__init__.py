"""Grades every input of a function with one free argument.

A truth takes microseconds, and 2³² floats leave only nanoseconds for each. So most answers are held against a *screen*:
a cheap value with a *margin* that covers its distance from the truth. An answer is graded by the truth itself if the
margin leaves its verdict open, or if it may have the largest error. Each such truth also tests the screen.

`inputs` cuts the inputs into *stretches*, which are ranges of ranks (see `model.dtype`) within a binade. `screens` cuts
a stretch into *pieces* that each have a screen. `asking` gets the subject's answers, `sieve` compares them a *block* at
a time, and `campaign` shares out the work. Where the inputs are too many, `search` looks for the largest error.
"""
