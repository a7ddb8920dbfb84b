"""Subjects that are programs, which read one request a line and print one reply a line.

A run is one start of the program, with some requests as its input. A reply is a number, `unsupported` or `error`;
any other line is noise. A run is sound if it gives as many replies as it had requests and does not die.

`exchange` makes a run, `transcript` sorts its output, `program` judges whether it was sound, and `bisection` finds
the request at fault if it was not.
"""
