"""Algorithms that run on the laptop only, behind the device's own ask and tell.

They follow the contract in compactopt/algorithms/__init__.py, and are found through the entry point group
"compactopt.algorithms". They compute in floats, so their raw candidates are floats on the same 2^28 scale.
"""
