"""Subjects that are Python or C functions.

`expression` parses the call that a user writes, `targets` loads the module or library, and `binding` joins the two
into a callable. `session` gets a batch answered by the loop in `calling`, in truetail's own process. `isolated` does
the same in a `worker`, which `remote` starts and watches.
"""
