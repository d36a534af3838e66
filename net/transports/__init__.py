"""How frames get from node to node: over ZeroMQ between processes, or in memory within one.
This is the only part of `net` with I/O.
"""
