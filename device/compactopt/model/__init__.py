"""Gaussian processes over one table of trials: one for the cost, and one for each limit's margin.

Work that takes long is a generator, made once because making one allocates. Each send does a slice, and
gives True while more remains. After a False, the next send begins the same work anew.
"""
