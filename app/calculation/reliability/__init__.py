"""Calculate how often the water is off, and for how long: a project goes in, results come out.

The notation is ω for the failure rate, T for the mean time between failures (MTBF) and T_B for the
mean time to restore (MTTR). A direction is the supply from a source to one consumer. A node's rank
is its index in the search order of `app.model.network.Forest`. A working is the formulas shown step
by step (`app.common.working`).

"The textbook" is Novokhatnii, Kostenko and Matiash 2019; docs/method.md has the references.
"""
