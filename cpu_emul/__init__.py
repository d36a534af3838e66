"""The emulated equipment, one package for each kind of process.
A node has no I/O of its own; `runner` gives it time and frames.
"""
