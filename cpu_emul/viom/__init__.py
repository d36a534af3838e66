"""The vital I/O module of one end, with its units A and B:
reads the train's wires, checks and votes the cores' orders.
"""
